require_relative "../helper"
require "tmpdir"

Dir.mktmpdir do |root|
  folders = Array.new(20) { |number| File.join(File.realpath(root), number.to_s).tap { |folder| Dir.mkdir(folder) } }
  write = ->(number, name) { File.write("#{folders[number]}/#{name}.rb", "$loaded_from = #{number}") }
  source_of = ->(name) { require(name) && $loaded_from }
  %w[first shadowed by_child moved reordered renamed].each { |name| write.call(15, name) }
  write.call(16, "reordered")
  write.call(17, "renamed")
  $LOAD_PATH.concat(folders)
  # A folder's names are remembered only once it has been unchanged for a while.
  sleep 2.1

  spec "a long load path is searched in order" do
    assert_equal 15, source_of.call("first")
  end

  spec "a new file in an earlier folder is seen at once" do
    write.call(3, "shadowed")
    assert_equal 3, source_of.call("shadowed")
    system("cp", "#{folders[3]}/shadowed.rb", "#{folders[4]}/by_child.rb")
    assert_equal 3, source_of.call("by_child")
    File.rename("#{folders[3]}/shadowed.rb", "#{folders[5]}/moved.rb")
    assert_equal 3, source_of.call("moved")
  end

  spec "a change to the load path, or to one of its Strings, is seen at once" do
    $LOAD_PATH.unshift(folders[16])
    assert_equal 16, source_of.call("reordered")
    $LOAD_PATH[0] = +folders[0].dup
    assert_raises(LoadError) { require "wholly_absent" }
    $LOAD_PATH[0].replace(folders[17])
    assert_equal 17, source_of.call("renamed")
  end

  spec "a link to a folder is followed anew once it has changed" do
    link = File.join(root, "current")
    found = [7, 8].map do |number|
      File.write("#{folders[number]}/linked#{number}.rb", "$loaded_from = __dir__")
      File.symlink(folders[number], link)
      source_of.call("#{link}/linked#{number}").tap { File.unlink(link) }
    end
    assert_equal folders.values_at(7, 8), found
    assert_equal false, require("#{folders[8]}/linked8")
  end

  spec "a relative folder follows the working directory" do
    $LOAD_PATH.replace([".", *folders.first(10)])
    write.call(18, "here")
    write.call(19, "here")
    assert_equal([18, 19], [18, 19].map { |number| Dir.chdir(folders[number]) { source_of.call("here") } })
  end
end
