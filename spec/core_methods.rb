# Lists the public methods that a program finds without requiring anything.
module CoreMethods
  # Those that only RubyGems or did_you_mean would give CRuby have tests of their own.
  LEFT_OUT = %i[Gem DidYouMean RbConfig CoreMethods].freeze

  def self.modules_in(owner, found = [])
    (owner.constants(false) - LEFT_OUT).sort.each do |name|
      inner = owner.const_get(name)
      next if !inner.is_a?(Module) || found.include?(inner)

      modules_in(inner, found << inner) unless inner == Object
    rescue NotImplementedError
      next
    end
    found
  end

  # Pairs of a class, a module or a singleton class, and the name of one of its own methods.
  def self.all
    modules = [Object, *modules_in(Object), ARGF.class]
    owners = modules + modules.map(&:singleton_class) + [ENV.singleton_class]
    owners.flat_map { |owner| owner.public_instance_methods(false).sort.map { |name| [owner, name] } }
  end

  def self.label(owner, name)
    return "#{owner}##{name}" unless owner.singleton_class?

    "#{owner.attached_object.equal?(ENV) ? "ENV" : owner.attached_object}.#{name}"
  end
end
