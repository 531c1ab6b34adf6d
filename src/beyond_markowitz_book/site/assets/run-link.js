// JupyterLite needs a server, so a page that was opened from a disk says how to get one.
if (location.protocol === "file:") addEventListener("DOMContentLoaded", () => {
  for (const link of document.querySelectorAll("a.bm-run")) {
    link.outerHTML = "To run it in your browser, use <code>beyond-markowitz serve</code>";
  }
});
