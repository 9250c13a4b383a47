// Builds the page, and opens it at the instant of the highest pin force.

function visit({ time, disc }) {
  $("#discs").querySelectorAll("button")[disc].click();
  clock.hold(time);
}

showHeader();
showVerdict(visit);
showPlayer();
showDrive();
showHistories();
showPolars();
showSpectrogram();
showComparison();
showSpectra();
showRanges();
showScenario();

for (const heading of document.querySelectorAll("section > h2")) {
  $("nav").append(Object.assign(element("a", heading.textContent), { href: `#${heading.parentNode.id}` }));
}
const peak = report.summary?.peak_pin_force;
visit({ time: peak?.time_s ?? report.duration, disc: peak?.disc ?? 0 });
