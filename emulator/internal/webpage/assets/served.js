// The start of the page that `up` and `exec` serve: the world is at the other end of HTTP.

async function askServer(route, { query, body, signal }) {
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const url = `api/${route}?${new URLSearchParams(query)}`;
  const response = await fetch(url, { ...post, signal }).catch(() => {
    throw new Error("the world cannot be reached"); // each browser has other words for it
  });
  if (response.ok) return response.json();
  const refusal = new Error((await response.text()).trim());
  refusal.status = response.status;
  throw refusal;
}

new Live(askServer);
