// Keeps a tab honest about its server, and keeps a file on its way from being dropped. Runs once in each tab.
(() => {
  if (window.survcoreTab) return;
  window.survcoreTab = true;
  const app = document.querySelector('[data-testid="stApp"]');

  // A restarted server knows nothing of the page that is drawn, so the page is loaded again from its address.
  const banner = Object.assign(document.createElement("div"), { className: "sc-stopped", role: "alert" });
  let wasCutOff = false;
  new MutationObserver(() => {
    if (app.dataset.testConnectionState === "CONNECTED") {
      if (wasCutOff) location.reload();
      return;
    }
    wasCutOff = true;
    banner.textContent = document.querySelector("[data-when-stopped]")?.dataset.whenStopped ?? "";
    if (!banner.isConnected) document.body.append(banner);
  }).observe(app, { attributeFilter: ["data-test-connection-state"] });

  // Streamlit drops a file if the page changes while it is on its way or being read.
  const isUploading = () =>
    document.querySelector(
      '[data-testid="stFileChipIconSpinner"], [data-test-script-state="running"] [data-testid="stFileChip"]',
    );
  let address = location.href;
  document.addEventListener("change", () => (address = location.href), true);
  document.addEventListener("drop", () => (address = location.href), true);
  addEventListener(
    "popstate",
    (event) => {
      if (!isUploading()) return;
      event.stopImmediatePropagation();
      history.pushState(null, "", address);
    },
    true,
  );
  addEventListener("beforeunload", (event) => {
    if (isUploading() && !wasCutOff) event.preventDefault();
  });
})();
