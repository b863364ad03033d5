require_relative "../helper"

spec "a long String changes case, and loses characters, as its parts do" do
  text = "éA€b" * 30_000
  assert text.capitalize == "Éa€b#{"éa€b" * 29_999}"
  assert text.encode("UTF-16LE").upcase == ("ÉA€B" * 30_000).encode("UTF-16LE")
  assert text.delete("€") == "éAb" * 30_000
  assert_equal "é", ("é" * 100_000).squeeze
end
