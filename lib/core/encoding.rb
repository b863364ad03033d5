class Encoding
  def self.name_list = list.flat_map { it.names } | ["internal".encode(US_ASCII).freeze]
  def self.aliases = list.flat_map { |encoding| encoding.names.drop(1).product([encoding.name]) }.to_h
  def self.locale_charmap = find("locale").name.dup
  def self._load(name) = find(name)

  def _dump(*) = name
  def dup = raise(TypeError, "can't copy singleton #{name}")
end
