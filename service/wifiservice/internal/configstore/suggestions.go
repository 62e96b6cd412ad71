package configstore

import (
	"github.com/wifistack/wifistack/dot11"
	"github.com/wifistack/wifistack/service/wifiservice/internal/network"
	"github.com/wifistack/wifistack/sim"
)

// App is an app that has suggested networks: WifiNetworkSuggestionsManager.PerAppInfo.
type App struct {
	Package  string
	UID      sim.UID
	Approved bool
	// Refused is set when the user has turned the app down.
	Refused bool
	// MaxSize is the most suggestions that it has had at once.
	MaxSize     int
	Suggestions []Suggestion
}

// Suggestion is an ExtendedWifiNetworkSuggestion.
type Suggestion struct {
	// Config has the user's say in AllowAutojoin and Status.ConnectChoice. Hand its Stored back when saving.
	// Once it has been saved, change only a copy.
	Config *network.Config
	// InitialAutojoin is what the app asked for.
	InitialAutojoin        bool
	AppInteractionRequired bool
	PriorityGroup          int32
}

// Suggestions is the apps' suggestions in [SuggestionsFile].
type Suggestions struct {
	proc *sim.Process
	file file
	// root is nil until the file has been read, and then holds the apps without their suggestions.
	root *node
	// written has the XML of each suggestion in the file, so that a save encodes only those that are new.
	written map[Suggestion]*node
}

const (
	suggestionMapTag = "NetworkSuggestionMap"
	appTag           = "NetworkSuggestionPerApp"
	suggestionTag    = "NetworkSuggestion"
)

// NewSuggestions touches no file yet.
func NewSuggestions(p *sim.Process) *Suggestions {
	return &Suggestions{proc: p, file: suggestionsFile(p.Host())}
}

func suggestionsFile(host *sim.Host) file {
	return file{host: host, path: SuggestionsFile, check: func(r *reader, root *node) { r.apps(root) }}
}

// Load returns the apps in the file's order. Damage is a [*LineError].
func (s *Suggestions) Load() (apps []App, err error) {
	root, warnings, err := s.file.read(func(r *reader, root *node) { apps = r.apps(root) })
	if err != nil {
		return nil, err
	}
	s.root = root
	logWarnings(s.proc, warnings)
	return apps, nil
}

// Save replaces all apps. On error the file is as it was.
func (s *Suggestions) Save(apps []App) error {
	if s.root == nil {
		_, err := s.Load()
		if err != nil {
			return err
		}
	}
	var networks, fresh []*network.Config
	for _, app := range apps {
		for _, suggestion := range app.Suggestions {
			networks = append(networks, suggestion.Config)
			if s.written[suggestion] == nil {
				fresh = append(fresh, suggestion.Config)
			}
		}
	}
	err := installAllKeys(s.file.host, fresh)
	if err == nil {
		err = s.write(apps)
	}
	if err != nil {
		return err
	}
	err = RemoveUnusedKeys(s.file.host, network.Suggestion, networks)
	if err != nil {
		logWarnings(s.proc, []string{"Failed to remove a suggestion's keys: " + err.Error()})
	}
	return nil
}

func (s *Suggestions) write(apps []App) error {
	all := s.root.need(suggestionMapTag)
	stored := map[string]*node{}
	for _, n := range all.take(appTag) {
		stored[(&reader{}).text(n, "SuggestorPackageName")] = n
	}
	written := make(map[Suggestion]*node, len(s.written))
	for _, app := range apps {
		n := appNode(app)
		if old := stored[app.Package]; old != nil {
			old.take(suggestionTag)
			old.take(tagRendered)
			patch(old, appNode((&reader{}).app(old)), n)
			n = old
		}
		for _, suggestion := range app.Suggestions {
			element := s.written[suggestion]
			if element == nil {
				element = &node{tag: tagRendered, text: encodeSuggestion(app, suggestion).String()}
			}
			written[suggestion] = element
			n.children = append(n.children, element)
		}
		all.children = append(all.children, n)
	}
	err := s.file.write(s.root)
	if err == nil {
		s.written = written
	}
	return err
}

func appNode(app App) *node {
	var refused *node
	if app.Refused {
		refused = boolean("SuggestorRefused", true)
	}
	return section(appTag,
		text("SuggestorPackageName", app.Package), null("SuggestorFeatureId"),
		boolean("SuggestorHasUserApproved", app.Approved), integer("SuggestorMaxSize", app.MaxSize),
		integer("SuggestorUid", app.UID), integer("SuggestorCarrierId", -1), refused,
	)
}

func encodeSuggestion(app App, s Suggestion) *node {
	return overStored(s.Config.Stored.XML, suggestionNode(s), func(r *reader, stored *node) *node {
		old := r.suggestion(stored, app)
		old.Config.Enterprise = s.Config.Stored.Enterprise
		return suggestionNode(old)
	})
}

func suggestionNode(s Suggestion) *node {
	status := &s.Config.Status
	return section(suggestionTag, configurationNode(s.Config), enterpriseNode(s.Config),
		boolean("IsAppInteractionRequired", s.AppInteractionRequired), boolean("IsUserInteractionRequired", false),
		boolean("IsUserAllowedToManuallyConnect", s.Config.Passphrase != "" || s.Config.Enterprise != nil),
		boolean("InitializedAutoJoinEnabled", s.InitialAutojoin), boolean("AutoJoinEnabled", s.Config.AllowAutojoin),
		integer("PriorityGroup", s.PriorityGroup),
		text("ConnectChoice", string(status.ConnectChoice)), integer("ConnectChoiceRssi", status.ConnectChoiceRSSI),
	)
}

func (r *reader) apps(root *node) (apps []App) {
	for _, n := range root.child(suggestionMapTag).all(appTag) {
		apps = append(apps, r.app(n))
	}
	return apps
}

func (r *reader) app(n *node) App {
	app := App{
		Package: r.text(n, "SuggestorPackageName"), UID: r.uid(n, "SuggestorUid"),
		Approved: r.boolean(n, "SuggestorHasUserApproved", false), MaxSize: int(r.integer(n, "SuggestorMaxSize", 0)),
		Refused: r.boolean(n, "SuggestorRefused", false),
	}
	if app.Package == "" {
		r.fail(n, "<%s> needs a SuggestorPackageName", appTag)
	}
	for _, element := range n.all(suggestionTag) {
		s := r.suggestion(element, app)
		r.judge(s.Config, element)
		s.Config.Stored.XML = element.String()
		app.Suggestions = append(app.Suggestions, s)
	}
	return app
}

func (r *reader) suggestion(n *node, app App) Suggestion {
	// Android 10 kept the uid with each suggestion.
	if n.child("SuggestorUid") != nil {
		app.UID = r.uid(n, "SuggestorUid")
	}
	c := r.configuration(n)
	c.Origin, c.CreatorUID, c.CreatorName = network.Suggestion, app.UID, app.Package
	c.AllowAutojoin = r.boolean(n, "AutoJoinEnabled", true)
	c.Status.ConnectChoice = network.Key(r.text(n, "ConnectChoice"))
	c.Status.ConnectChoiceRSSI = dot11.DBm(r.integer(n, "ConnectChoiceRssi", 0))
	return Suggestion{
		Config: c, InitialAutojoin: r.boolean(n, "InitializedAutoJoinEnabled", true),
		AppInteractionRequired: r.boolean(n, "IsAppInteractionRequired", false),
		PriorityGroup:          r.integer(n, "PriorityGroup", 0),
	}
}
