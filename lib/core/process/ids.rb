# autoload: true
# Other names for the user and group ids of the process.
module Process::UID
  module_function

  def rid = Process.uid
  def eid = Process.euid
  def from_name(name) = Primitive::Process.account_id(:users, name)
  def change_privilege(user) = Process::UID.from_name(user).tap { Primitive::OS.setreuid(it, it) }
  def grant_privilege(user) = Process::UID.from_name(user).tap { Primitive::OS.seteuid(it) }
  def re_exchange = Process.uid.tap { Primitive::OS.setreuid(Process.euid, it) }
  def re_exchangeable? = true
  def sid_available? = true
  def switch(&) = Primitive::Identity.switch(Process::UID, &)

  def eid=(user)
    Process::UID.grant_privilege(user)
  end
end

module Process::GID
  module_function

  def rid = Process.gid
  def eid = Process.egid
  def from_name(name) = Primitive::Process.account_id(:groups, name)
  def change_privilege(group) = Process::GID.from_name(group).tap { Primitive::OS.setregid(it, it) }
  def grant_privilege(group) = Process::GID.from_name(group).tap { Primitive::OS.setegid(it) }
  def re_exchange = Process.gid.tap { Primitive::OS.setregid(Process.egid, it) }
  def re_exchangeable? = true
  def sid_available? = true
  def switch(&) = Primitive::Identity.switch(Process::GID, &)

  def eid=(group)
    Process::GID.grant_privilege(group)
  end
end

module Process::Sys
  %i[getuid geteuid getgid getegid].each { |name| define_singleton_method(name) { Primitive.call(:"OS.#{name}") } }

  { users: %i[setuid seteuid setreuid], groups: %i[setgid setegid setregid] }.each do |database, names|
    names.each do |name|
      define_singleton_method(name) do |*accounts|
        ids = accounts.map { Primitive::Process.account_id(database, it) }
        Primitive.call(:"OS.#{name}", *Primitive::File.to_owner(*ids))
        nil
      end
    end
  end
end

module Primitive::Identity
  # Moves the effective id between the real one and the one that it was before.
  def self.switch(kind)
    previous = kind.eid
    other = previous == kind.rid ? Primitive.hidden(kind, :saved_id) : kind.rid
    raise Errno::EPERM if other.nil? || other == previous

    Primitive.set_hidden(kind, :saved_id, previous)
    kind.grant_privilege(other)
    return previous unless block_given?

    begin
      yield
    ensure
      Primitive.set_hidden(kind, :saved_id, other)
      kind.grant_privilege(previous)
    end
  end
end
