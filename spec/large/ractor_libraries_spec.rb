require_relative "../helper"

LIBRARIES = Dir.glob("*.rb", base: File.expand_path("../../lib/std", __dir__)).map { it.delete_suffix(".rb") }

spec "a Ractor starts, and can use the libraries, when all of them are loaded" do
  (LIBRARIES + %w[net/http]).each { require it }
  results = Ractor.new do
    [
      JSON.generate([1]), YAML.load("a: 1"), CSV.parse("a,b"), (Date.parse("2020-01-31") >> 1).to_s, Time.parse("2020-01-02").day,
      URI.join("http://a/b", "c").to_s, (BigDecimal("1.5") * 3).to_s, Zlib.inflate(Zlib.deflate("a")), ERB.new("<%= 1 %>").result
    ]
  end
  assert_equal ["[1]", { "a" => 1 }, [%w[a b]], "2020-02-29", 2, "http://a/c", "0.45e1", "a", "1"], results.value
end
