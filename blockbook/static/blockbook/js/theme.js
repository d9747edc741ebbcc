// Runs before the page is drawn, so that a night desk never flashes white.
{
  const root = document.documentElement;
  if (localStorage.theme) root.dataset.theme = localStorage.theme;

  addEventListener("DOMContentLoaded", () => {
    const night = document.getElementById("night");
    const dark = matchMedia("(prefers-color-scheme: dark)").matches;
    night.checked = (localStorage.theme ?? (dark ? "night" : "day")) === "night";
    night.onchange = () => (root.dataset.theme = localStorage.theme = night.checked ? "night" : "day");

    const menu = document.querySelector(".menu");
    addEventListener("click", (event) => menu.contains(event.target) || (menu.open = false));
    addEventListener("keydown", (event) => event.key === "Escape" && (menu.open = false));
  });
}
