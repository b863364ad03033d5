require "psych"
