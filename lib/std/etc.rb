# native: true

# The system's users and groups, and facts about the machine.
module Etc
  VERSION = "1.4.6".freeze

  Primitive::OS.configuration_names.each { |name, number| const_set(name, number) }

  Passwd = Struct.new(:name, :passwd, :uid, :gid, :gecos, :dir, :shell)
  Group = Struct.new(:name, :passwd, :gid, :mem)

  class << Passwd
    include Enumerable

    def each(&block) = block ? Etc.passwd(&block) || self : enum_for(:each)
  end

  class << Group
    include Enumerable

    def each(&block) = block ? Etc.group(&block) || self : enum_for(:each)
  end

  module_function

  def getpwuid(id = Process.uid) = Etc.users(Primitive.to_long(id)).first || raise(ArgumentError, "can't find user for #{id}")
  def getpwnam(name) = Etc.users(Primitive.to_str(name)).first || raise(ArgumentError, "can't find user for #{name}")
  def getgrgid(id = Process.gid) = Etc.groups(Primitive.to_long(id)).first || raise(ArgumentError, "can't find group for #{id}")
  def getgrnam(name) = Etc.groups(Primitive.to_str(name)).first || raise(ArgumentError, "can't find group for #{name}")
  def getlogin = ENV["USER"] || ENV["LOGNAME"]

  def getpwent = (Etc.unread[:passwd] ||= Etc.users(nil)).shift
  def getgrent = (Etc.unread[:group] ||= Etc.groups(nil)).shift
  def setpwent = Etc.unread[:passwd] = nil
  def setgrent = Etc.unread[:group] = nil
  def endpwent = Etc.unread[:passwd] = nil
  def endgrent = Etc.unread[:group] = nil

  def passwd(&block) = block ? Etc.scan(:passwd, Etc.users(nil), &block) : Etc.getpwent
  def group(&block) = block ? Etc.scan(:group, Etc.groups(nil), &block) : Etc.getgrent

  def nprocessors = Primitive::OS.processors
  def uname = %i[sysname nodename release version machine].zip(Primitive::OS.uname).to_h
  def sysconfdir = +"/etc"
  def systmpdir = +"/tmp"

  # These take the constants that start with SC_ and CS_. Nil means that there is no limit or no value.
  def sysconf(name) = Primitive::OS.sysconf(name)
  def confstr(name) = Primitive::OS.confstr(name)

  class << self
    helper def users(key)
      Primitive::OS.users(key).map { |uid, gid, name, password, *rest| Passwd.new(name, password, uid, gid, *rest) }
    end

    helper def groups(key)
      Primitive::OS.groups(key).map { |gid, name, password, *members| Group.new(name, password, gid, members) }
    end

    # The rest of each database, for `getpwent` and `getgrent`. A process has one such place in each.
    helper def unread
      raise Ractor::UnsafeError, "ractor unsafe method called from not main ractor" if Primitive.hidden(Primitive, :is_other_ractor)

      @unread ||= {}
    end

    helper def scan(database, accounts, &block)
      raise "parallel #{database} iteration" if (@scanning ||= []).include?(database)

      begin
        @scanning << database
        accounts.each(&block)
        unread[database] = nil
      ensure
        @scanning.delete(database)
      end
    end
  end
end

class IO
  # Takes the constants of Etc that start with PC_.
  def pathconf(name) = Primitive::OS.fpathconf(fileno, name)
end
