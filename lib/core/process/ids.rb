# autoload: true
# Other names for the user and group ids of the process.
module Process::UID
  module_function

  def rid = Process.uid
  def eid = Process.euid
  def from_name(name) = Primitive::Process.account_id(:users, name)
  def change_privilege(user) = from_name(user).tap { Primitive::OS.setuid(it) }
  def grant_privilege(user) = from_name(user).tap { Primitive::OS.seteuid(it) }
end

module Process::GID
  module_function

  def rid = Process.gid
  def eid = Process.egid
  def from_name(name) = Primitive::Process.account_id(:groups, name)
  def change_privilege(group) = from_name(group).tap { Primitive::OS.setgid(it) }
  def grant_privilege(group) = from_name(group).tap { Primitive::OS.setegid(it) }
end

module Process::Sys
  %i[getuid geteuid getgid getegid].each { |name| define_singleton_method(name) { Primitive.call(:"OS.#{name}") } }

  %i[setuid seteuid setreuid setgid setegid setregid].each do |name|
    define_singleton_method(name) { |*ids| Primitive.call(:"OS.#{name}", *Primitive::File.to_owner(*ids)) && nil }
  end
end
