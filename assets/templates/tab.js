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
  // So this page is entered in the history once more, and Back during an upload leads only to itself.
  const enterAgain = () => history.pushState({ survcoreUpload: true }, "", location.href);
  for (const name of ["change", "drop"]) {
    const guard = (event) => {
      if (event.target.closest?.('[data-testid="stFileUploader"]') && !history.state?.survcoreUpload) enterAgain();
    };
    document.addEventListener(name, guard, true);
  }
  addEventListener("popstate", () => isUploading() && enterAgain());
  addEventListener("beforeunload", (event) => {
    if (isUploading() && !wasCutOff) event.preventDefault();
  });
})();
