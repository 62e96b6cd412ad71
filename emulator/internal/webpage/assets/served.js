// The start of the page that `up` and `exec` serve: the world is at the other end of HTTP.

async function askServer(route, { query, body, signal }) {
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(`api/${route}?${new URLSearchParams(query)}`, { ...post, signal });
  if (response.ok) return response.json();
  const refusal = new Error(await response.text());
  refusal.status = response.status;
  throw refusal;
}

new Live(askServer);
