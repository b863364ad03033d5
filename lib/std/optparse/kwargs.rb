require "optparse"

class OptionParser
  # Defines an option for each keyword of `method`, which stores its value in `options`. `descriptions` has more
  # arguments for `on`, by keyword.
  def define_by_keywords(options, method, **descriptions)
    method.parameters.each do |kind, name|
      argument = { keyreq: "=#{name.upcase}", key: "=[#{name.upcase}]" }[kind] if name
      define("--#{name}#{argument}", *descriptions[name]) { |value| options[name] = value } if argument
    end
    options
  end
end
