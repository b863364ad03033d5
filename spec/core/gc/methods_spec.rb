require_relative "../../examples"

spec "the collector's settings are read back" do
  gives(true) { [GC.stress = GC.stress, GC.config.key?(:rgengc_allow_full_mark)].last }
  gives([true, true, Integer]) { [GC.measure_total_time = true, GC.measure_total_time, GC.total_time.class] }
  gives([true, true]) { [GC.stat_heap(0).key?(:slot_size), GC.latest_compact_info.key?(:moved)] }
  gives([false, nil, 0.0]) { [GC::Profiler.enabled?, GC::Profiler.raw_data, GC::Profiler.total_time] }
end

spec "a collection can be asked for in several ways" do
  collectors = [ObjectSpace, Object.new.extend(GC)]
  assert_equal([true, true], collectors.map { |collector| GC.count.then { |before| collector.garbage_collect || GC.count > before } })
end

spec "verifying compaction can move objects out of full pages too" do
  texts = Array.new(2000) { |number| "text #{number}" }
  moved = GC.verify_compaction_references(expand_heap: true, toward: :empty)[:moved]
  assert moved[:T_STRING] >= 1990
  assert_equal "text 1999", texts.last
  assert_raises(ArgumentError) { GC.verify_compaction_references(unknown: 1) }
end
