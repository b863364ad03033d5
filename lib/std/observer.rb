# Lets an object tell others that it has changed.
module Observable
  VERSION = "0.1.2".freeze

  # `observer` will be sent `message` at each notification.
  def add_observer(observer, message = :update)
    raise NoMethodError, "observer does not respond to `#{message}'" unless observer.respond_to?(message)

    (@observer_peers ||= {})[observer] = message
  end

  def delete_observer(observer) = @observer_peers&.delete(observer)
  def delete_observers = @observer_peers&.clear
  def count_observers = @observer_peers&.size || 0

  def changed(state = true)
    @observer_state = state
  end

  def changed? = @observer_state ? true : false

  # Does nothing unless `changed` has been called since the last time.
  def notify_observers(*arguments)
    return unless @observer_state

    @observer_peers&.to_a&.each { |observer, message| observer.__send__(message, *arguments) }
    @observer_state = false
  end
  ruby2_keywords :notify_observers
end
