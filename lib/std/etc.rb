# The system's users and groups, and facts about the machine.
module Etc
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

  class << self
    def getpwuid(id = Process.uid) = users(Primitive.to_long(id)).first || raise(ArgumentError, "can't find user for #{id}")
    def getpwnam(name) = users(Primitive.to_str(name)).first || raise(ArgumentError, "can't find user for #{name}")
    def getgrgid(id = Process.gid) = groups(Primitive.to_long(id)).first || raise(ArgumentError, "can't find group for #{id}")
    def getgrnam(name) = groups(Primitive.to_str(name)).first || raise(ArgumentError, "can't find group for #{name}")
    def getlogin = ENV["USER"] || ENV["LOGNAME"]

    def getpwent = (@unread_users ||= users(nil)).shift
    def getgrent = (@unread_groups ||= groups(nil)).shift
    def setpwent = @unread_users = nil
    def setgrent = @unread_groups = nil
    alias endpwent setpwent
    alias endgrent setgrent

    def passwd(&block) = block ? users(nil).each(&block) && nil : getpwent
    def group(&block) = block ? groups(nil).each(&block) && nil : getgrent

    def nprocessors = Primitive::OS.processors
    def uname = %i[sysname nodename release version machine].zip(Primitive::OS.uname).to_h
    def sysconfdir = +"/etc"
    def systmpdir = +"/tmp"

    private

    def users(key) = Primitive::OS.users(key).map { |uid, gid, name, password, *rest| Passwd.new(name, password, uid, gid, *rest) }
    def groups(key) = Primitive::OS.groups(key).map { |gid, name, password, *members| Group.new(name, password, gid, members) }
  end
end
