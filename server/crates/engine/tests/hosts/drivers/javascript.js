// Answers the cases on standard input with JavaScript's RegExp. The format is in ../driver.rs.
const decode = (hex) => Buffer.from(hex, "hex").toString();

function answer(line) {
  const [flags, pattern, ...texts] = line.split("\t").map(decode);
  let regex;
  try {
    regex = new RegExp(pattern, "d" + flags);
  } catch {
    return "invalid";
  }
  const spans = (text) => {
    regex.lastIndex = 0;
    const offset = (units) => Buffer.byteLength(text.slice(0, units));
    const groups = regex.exec(text)?.indices;
    return groups?.map((span) => span?.map(offset).join(",") ?? "-").join(" ") ?? "none";
  };
  return texts.map(spans).join("\t");
}

const lines = require("fs").readFileSync(0, "utf8").split("\n").slice(0, -1);
console.log(lines.map(answer).join("\n"));
