// Says what JupyterLite needs, where it would otherwise wait without a word.
(() => {
  function say(words) {
    const bar = Object.assign(document.createElement("p"), { role: "alert", textContent: words });
    bar.style.cssText =
      "position:fixed;inset:auto 0 0;z-index:99999;margin:0;padding:1em;background:#fff3cd;color:#222;font:16px sans-serif";
    document.documentElement.append(bar);
  }
  if (location.protocol === "file:") {
    return say("JupyterLite cannot start from a file. Run beyond-markowitz serve, and open the address that it prints.");
  }
  // The kernel's Python comes from this address, unless the site has its own.
  const python = "PYODIDE_URL";
  if (python) {
    fetch(python, { method: "HEAD", mode: "no-cors" }).catch(() =>
      say(
        `No cell can run, because Python could not be fetched from ${new URL(python).host}. ` +
          "Connect to the internet and reload this page, or use beyond-markowitz lab.",
      ),
    );
  }
})();
