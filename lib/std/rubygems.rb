# The part of RubyGems that Balas has is the constant Gem, which loads on first use.
