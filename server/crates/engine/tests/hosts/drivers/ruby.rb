# Answers the cases on standard input with Ruby's Regexp. The format is in ../driver.rs.
require "io/wait"

$VERBOSE = nil
FLAGS = { "i" => Regexp::IGNORECASE, "m" => Regexp::MULTILINE, "x" => Regexp::EXTENDED }.freeze

def spans(regex, text)
  match = regex.match(text) or return "none"
  groups = (0...match.size).map do |group|
    match.begin(group) ? match.offset(group).map { |at| text[0, at].bytesize }.join(",") : "-"
  end
  groups.join(" ")
rescue RegexpError
  "unknown"
end

def answer(line)
  flags, pattern, *texts = line.split("\t", -1).map { |hex| [hex].pack("H*").force_encoding("UTF-8") }
  # Without a fixed encoding, a pattern is compiled for ASCII first and again for each other text.
  regex = Regexp.new(pattern, flags.chars.uniq.sum(Regexp::FIXEDENCODING) { |letter| FLAGS[letter] })
  texts.map { |text| spans(regex, text) }.join("\t")
rescue RegexpError, ArgumentError
  "invalid"
end

# Ruby loops for ever on a few patterns and cannot be interrupted there, so a child process
# answers, and is replaced if it stalls.
lines = $stdin.readlines(chomp: true)
until lines.empty?
  answers, writer = IO.pipe
  child = fork { lines.each { |line| writer.puts answer(line) } }
  writer.close
  while !lines.empty? && answers.wait_readable(1) && (line = answers.gets)
    puts line
    lines.shift
  end
  Process.kill("KILL", child)
  Process.wait(child)
  puts "unknown" if lines.shift
end
