# Lets any object be used as a Mutex.
module Mutex_m
  CREATION = Thread::Mutex.new
  private_constant :CREATION

  def mu_synchronize(&) = mu_mutex.synchronize(&)
  def mu_lock = mu_mutex.lock
  def mu_try_lock = mu_mutex.try_lock
  def mu_unlock = mu_mutex.unlock
  def mu_locked? = mu_mutex.locked?
  def sleep(timeout = nil) = mu_mutex.sleep(timeout)

  %i[synchronize lock try_lock unlock locked?].each { |name| alias_method name, :"mu_#{name}" }

  private

  def mu_initialize = @_mutex = Thread::Mutex.new
  def mu_mutex = @_mutex || CREATION.synchronize { @_mutex || mu_initialize }
end
