require_relative "../../examples"

spec "ENV is read as a Hash is" do
  gives([["BALAS_EXAMPLE", "balas value"], ["BALAS_EXAMPLE", "balas value"], { "BALAS_EXAMPLE" => "balas value" }, "BALAS_EXAMPLE"]) { with_variable { [ENV.assoc("BALAS_EXAMPLE"), ENV.rassoc("balas value"), ENV.slice("BALAS_EXAMPLE"), ENV.invert["balas value"]] } }
  gives([true, false, true, false]) { with_variable { [ENV.has_key?("BALAS_EXAMPLE"), ENV.member?("BALAS_NOTHING"), ENV.has_value?("balas value"), ENV.value?("no value")] } }
  gives(["balas value", true, true]) { with_variable { [ENV.to_hash["BALAS_EXAMPLE"], ENV.each_value.include?("balas value"), ENV.each_pair.count == ENV.size] } }
  gives({ "BALAS_EXAMPLE" => "balas value" }) { with_variable { ENV.filter { |name, _| name == "BALAS_EXAMPLE" } } }
  gives("default") { ENV.fetch("BALAS_NOTHING", "default") }
end

spec "ENV is changed as a Hash is" do
  gives(["b", nil, nil]) { with_variable { [ENV.store("BALAS_EXAMPLE", "b"), ENV.filter! { true }, ENV.reject! { false }] } }
  gives(false) { with_variable { ENV.keep_if { |name, _| name != "BALAS_EXAMPLE" }.key?("BALAS_EXAMPLE") } }
end
