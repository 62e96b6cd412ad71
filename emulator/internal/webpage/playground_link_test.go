package webpage_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/wifistack/wifistack/internal/testenv"
)

// linkReader takes a line with a link's keys, and with what the key "link" is to hold. It answers with the plan or the
// refusal. Anything but a plain Error is a fault of the script's, and ends it.
const linkReader = `
(async () => {
  for await (const line of require("readline").createInterface({ input: process.stdin })) {
    const [query, content] = JSON.parse(line);
    const keys = new URLSearchParams(query);
    if (content) keys.set("link", LINK_VERSION + require("zlib").gzipSync(content).toString("base64url"));
    const answer = await readLink(keys, [{ name: "home", text: "" }]).catch((error) => {
      if (error.constructor !== Error) throw error;
      return { refusal: error.message };
    });
    console.log(JSON.stringify(answer));
  }
})();`

// FuzzLink runs the page's script in node. The fuzzer sees no coverage there, so it goes by the seeds.
func FuzzLink(f *testing.F) {
	f.Add("example=home&android=15&time=2.5&shell=ps&shell=help&trace=3&step=7", "")
	f.Add("link=1.H4sIAAAAAAAAA6uuBQBDv6ajAgAAAA", "")
	f.Add("android=13", `{"text":"devices: []","deeds":[[5,"shell",{"text":"ps"}]],"time":1000}`)
	var script []byte
	for _, name := range []string{"traces", "playground_download", "playground_jobs", "playground_link"} {
		part, err := os.ReadFile("assets/" + name + ".js")
		require.NoError(f, err)
		script = append(script, part...)
	}
	node := exec.Command(testenv.Program(f, "node", "nodejs"), "-e", string(script)+linkReader)
	node.Stderr = os.Stderr
	in, err := node.StdinPipe()
	require.NoError(f, err)
	out, err := node.StdoutPipe()
	require.NoError(f, err)
	require.NoError(f, node.Start())
	f.Cleanup(func() {
		assert.NoError(f, in.Close())
		assert.NoError(f, node.Wait())
	})
	questions, answers := json.NewEncoder(in), json.NewDecoder(out)

	f.Fuzz(func(t *testing.T, query, content string) {
		var answer struct {
			Refusal string
			Text    *string
			Time    uint32
		}
		require.NoError(t, questions.Encode([]string{query, content}))
		require.NoError(t, answers.Decode(&answer))
		assert.NotEqual(t, answer.Refusal == "", answer.Text == nil, "a link has a world or is refused")
		assert.LessOrEqual(t, answer.Time, uint32(24*3600*1000))
	})
}
