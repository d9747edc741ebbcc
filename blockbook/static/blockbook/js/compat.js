// Gives Safari 14 and Chrome 90 what they lack, and tells an older browser that it is too old.
// It is written in ES5, so that such a browser can read it.
(function () {
  "use strict";
  var tooOld = document.currentScript.getAttribute("data-too-old");
  var chrome = /Chrome\/(\d+)/.exec(navigator.userAgent);

  // Both of these came with Safari 14.
  if (!(window.Promise && Promise.any && Element.prototype.replaceChildren) || (chrome && chrome[1] < 90)) {
    document.addEventListener("DOMContentLoaded", function () {
      var banner = document.createElement("p");
      banner.id = "too-old";
      banner.className = "banner lost";
      banner.setAttribute("role", "alert");
      banner.textContent = tooOld;
      document.body.insertBefore(banner, document.body.firstChild);
    });
  }

  function provide(owner, name, value) {
    if (!(name in owner)) Object.defineProperty(owner, name, { value: value, writable: true, configurable: true });
  }

  function at(index) {
    return this[index < 0 ? this.length + index : index];
  }
  provide(Array.prototype, "at", at);
  provide(String.prototype, "at", at);
  provide(window, "AudioContext", window.webkitAudioContext);

  provide(HTMLFormElement.prototype, "requestSubmit", function (submitter) {
    if (submitter) return submitter.click();
    var button = this.appendChild(document.createElement("button"));
    button.click();
    this.removeChild(button);
  });

  // Enter in a field clicks the form's first button too. Safari 15.0 has `submitter`, but leaves it empty.
  var clicked = null;
  addEventListener("click", function (event) {
    clicked = event.target.closest ? event.target.closest("button, input[type=submit]") : null;
  }, true);
  addEventListener("submit", function (event) {
    if (!event.submitter && clicked && clicked.type === "submit" && clicked.form === event.target) {
      Object.defineProperty(event, "submitter", { value: clicked });
    }
    clicked = null;
  }, true);

  // The rest is a modal <dialog>, for Safari before 15.4. connection.css draws it.
  var dialogs = Object.getPrototypeOf(document.createElement("dialog"));
  if ("showModal" in dialogs) return;
  document.documentElement.classList.add("plain-dialogs");
  var opener = null;

  function shown() {
    return document.querySelector("dialog[open]");
  }

  function focusIn(dialog) {
    var first = dialog.querySelector("[autofocus]") || dialog.querySelector("input:not([type=hidden]), select, textarea, button");
    if (first) first.focus();
  }

  Object.defineProperty(dialogs, "open", {
    configurable: true,
    get: function () {
      return this.hasAttribute("open");
    },
  });
  dialogs.showModal = function () {
    opener = document.activeElement;
    this.setAttribute("role", "dialog");
    this.setAttribute("aria-modal", "true");
    this.setAttribute("open", "");
    focusIn(this);
  };
  dialogs.close = function (value) {
    if (!this.open) return;
    if (value !== undefined) this.returnValue = value;
    this.removeAttribute("open");
    if (opener) opener.focus();
    this.dispatchEvent(new Event("close"));
  };

  addEventListener("submit", function (event) {
    if (event.target.getAttribute("method") !== "dialog") return;
    event.preventDefault();
    event.target.closest("dialog").close(event.submitter ? event.submitter.value : "");
  }, true);
  addEventListener("keydown", function (event) {
    var dialog = shown();
    if (dialog && event.key === "Escape" && dialog.dispatchEvent(new Event("cancel", { cancelable: true }))) dialog.close();
  });
  addEventListener("focusin", function (event) {
    if (shown() && !shown().contains(event.target)) focusIn(shown());
  });
  addEventListener("click", function (event) {
    if (!event.isTrusted || !shown() || shown().contains(event.target)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  }, true);
})();
