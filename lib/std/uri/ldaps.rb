require "uri/ldap"
