// Runs before the page's own scripts, and leaves their first error where the test reads it.
addEventListener("error", (event) => {
  document.body.dataset.error ??= encodeURIComponent(event.error?.stack ?? event.message);
});
