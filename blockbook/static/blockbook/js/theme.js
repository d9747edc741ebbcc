// Runs before the page is drawn, so that a night desk never flashes white.
{
  const system = matchMedia("(prefers-color-scheme: dark)");
  const isTheme = (name) => name === "day" || name === "night";
  let chosen = null;
  try {
    chosen = localStorage.getItem("theme");
  } catch {
    // A browser that blocks storage follows the system.
  }

  const show = () => {
    const theme = isTheme(chosen) ? chosen : system.matches ? "night" : "day";
    document.documentElement.dataset.theme = theme;
    const night = document.getElementById("night");
    if (night) night.checked = theme === "night";
  };
  show();
  system.addEventListener("change", show);

  addEventListener("DOMContentLoaded", () => {
    show();
    document.getElementById("night").onchange = (event) => {
      chosen = event.target.checked ? "night" : "day";
      show();
      try {
        localStorage.setItem("theme", chosen);
      } catch {
        // The choice then lasts for this page only.
      }
    };

    const menu = document.querySelector(".menu");
    addEventListener("click", (event) => menu.contains(event.target) || (menu.open = false));
    addEventListener("keydown", (event) => event.key === "Escape" && (menu.open = false));

    // On a phone the line's pages scroll sideways, so the current one is brought into view.
    const here = document.querySelector(".line-nav [aria-current]");
    if (here) {
      const row = here.parentElement;
      row.scrollLeft = here.offsetLeft - (row.clientWidth - here.offsetWidth) / 2;
    }
  });
}
