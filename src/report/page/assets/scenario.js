// The scenario's text, lightly coloured. Copied, it is still the TOML that repeats the run.

function showScenario() {
  const coloured = (line) => {
    if (line.startsWith("[")) return [element("b", line)];
    const [, key = "", value, comment = ""] = line.match(/^(\w+ = )?(.*?)( # [\w ;]+)?(?:\n|$)$/s);
    return [key, element("span.setting", value), element("span.comment", comment), "\n"];
  };
  const tables = report.scenario.split(/^(?=\[)/m);
  $("#scenario pre").append(
    ...tables.map((text) => element("div", ...text.split(/(?<=\n)/).flatMap(coloured))),
  );
}
