module Kernel
  def itself = self
end
