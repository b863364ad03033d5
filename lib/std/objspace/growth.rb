# Snapshots of the heap, and what has grown between them. Taking and comparing them is native.
module ObjectSpace
  # What was alive at one moment. It keeps none of that alive.
  class Snapshot
    private_class_method :new

    #: () -> Integer
    def objects = Primitive::ObjectSpace.snapshot_facts(self)[0]

    #: () -> Integer
    def bytes = Primitive::ObjectSpace.snapshot_facts(self)[1]

    #: () -> String
    def inspect = "#<#{self.class} of #{Primitive::ObjectSpace.snapshot_facts(self)[2]}>"
    alias to_s inspect
  end

  # The objects that are new between two snapshots and alive at the last, and what older ones have gained.
  class Growth
    # The objects of one class that one line made, and that are in one place. `holder` is the start of `path`.
    Row = Data.define(:class_name, :site, :holder, :path, :objects, :bytes)
    Total = Data.define(:objects, :bytes)

    # The largest first.
    attr_reader :rows #: Array[Row]

    #: (*Snapshot) -> void
    def initialize(*snapshots)
      @rows = Primitive::ObjectSpace.growth_rows(*snapshots).map { |fields| Row.new(*fields) }.freeze
      @text = Primitive::ObjectSpace.growth_text(*snapshots).freeze
    end

    #: () -> Integer
    def objects = rows.sum(&:objects)

    #: () -> Integer
    def bytes = rows.sum(&:bytes)

    #: () -> Hash[String, Total]
    def by_class = totals(:class_name)

    # What was made while allocations were not traced is under nil.
    #: () -> Hash[String?, Total]
    def by_site = totals(:site)

    #: () -> Hash[String, Total]
    def by_holder = totals(:holder)

    #: () -> String
    def to_s = @text
    alias inspect to_s

    private

    # The largest first.
    #: (Symbol) -> Hash[String?, Total]
    def totals(field)
      groups = rows.group_by(&field).transform_values { |group| Total.new(group.sum(&:objects), group.sum(&:bytes)) }
      groups.sort_by { |_, total| -total.bytes }.to_h
    end
  end

  class << self
    #: () -> Snapshot
    def snapshot = Primitive::ObjectSpace.take_snapshot(Snapshot.allocate)

    # Compares two snapshots or three, or one with the heap as it is now, or the heap before and after the block.
    #: (*Snapshot) ?{ () -> untyped } -> Growth
    def growth(*snapshots, &block)
      unless block ? snapshots.empty? : snapshots.size.between?(1, 3)
        raise ArgumentError, "growth takes one to three snapshots, or a block"
      end

      if block
        snapshots << snapshot
        trace_object_allocations { block.call && nil }
      end
      snapshots << snapshot if snapshots.size == 1
      Growth.new(*snapshots)
    end
  end
end
