// The choice of light or dark. This runs before the page is drawn, so that the other theme never flashes.
// Where storage is refused, the choice is kept in the history's entry, which outlasts a reload too.
{
  const KEY = "wifistack.theme";
  const root = document.documentElement;

  const stored = () => {
    try {
      return localStorage.getItem(KEY);
    } catch {
      return null;
    }
  };

  const store = (theme) => {
    try {
      localStorage.setItem(KEY, theme);
    } catch {
      // The history has it.
    }
  };

  const keepInHistory = () => {
    if (root.dataset.theme) history.replaceState({ theme: root.dataset.theme }, "");
  };

  const toggle = () => {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    root.dataset.theme = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
    store(root.dataset.theme);
    keepInHistory();
  };

  const chosen = stored() ?? history.state?.theme;
  if (chosen === "light" || chosen === "dark") root.dataset.theme = chosen;
  addEventListener("popstate", keepInHistory);
  addEventListener("click", (event) => {
    if (event.target.id === "theme") toggle();
  });
}
