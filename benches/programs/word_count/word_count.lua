-- Counts the lines and words of standard input, and finds the commonest word.

local function main()
  local lines, counts = 0, {}
  for line in io.lines() do
    lines = lines + 1
    for word in line:gmatch("%S+") do counts[word] = (counts[word] or 0) + 1 end
  end
  local words, distinct, commonest, most = 0, 0, "", 0
  for word, count in pairs(counts) do
    words, distinct = words + count, distinct + 1
    if count > most or (count == most and word < commonest) then commonest, most = word, count end
  end
  print(string.format("%d %d %d %s %d", lines, words, distinct, commonest, most))
end

main()
