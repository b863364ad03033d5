# A report that is slower than it looks. Try: balas --profile slow.html examples/slow.rb

Order = Struct.new(:id, :customer, :total)

class Report
  def initialize(orders)
    @orders = orders
    @rows = {}
  end

  def render = @orders.map { |order| @rows[order.id] ||= row(order) }.join("\n")

  private

  def row(order) = format("%5d  %-14s %10s  no. %d", order.id, order.customer, money(order.total), rank(order))

  def money(cents) = format("%.2f", cents / 100.0).gsub(/(\d)(?=(\d{3})+\.)/, '\1,')

  def rank(order)
    totals = @orders.map(&:total)
    totals.sort.reverse.index(order.total) + 1
  end
end

def fetch_orders
  sleep 0.05 # The database.
  Array.new(4000) { |id| Order.new(id, "customer #{id % 97}", id * 7919 % 1_000_003) }
end

report = Report.new(fetch_orders)
puts report.render.lines.first(3)
