// A classic script, since a page opened from disk may not load modules.
if (location.protocol === "file:") {
  document.getElementById("book-bar").hidden = true;
  document.getElementById("book-from-disk").hidden = false;
} else {
  import("./bar.js");
}
