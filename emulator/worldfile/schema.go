package worldfile

//go:generate go test -run TestDocsAreInStep . -update

// schema is the part of JSON Schema that describes a world file.
type schema struct {
	Dialect              string            `json:"$schema,omitempty"`
	Title                string            `json:"title,omitempty"`
	Description          string            `json:"description,omitempty"`
	Type                 []string          `json:"type,omitempty"`
	Enum                 []literal         `json:"enum,omitempty"`
	Pattern              string            `json:"pattern,omitempty"`
	MinLength            int               `json:"minLength,omitempty"`
	MaxLength            *int              `json:"maxLength,omitempty"`
	Minimum              *float64          `json:"minimum,omitempty"`
	ExclusiveMinimum     *float64          `json:"exclusiveMinimum,omitempty"`
	Maximum              *float64          `json:"maximum,omitempty"`
	Items                *schema           `json:"items,omitempty"`
	MinItems             int               `json:"minItems,omitempty"`
	MaxItems             int               `json:"maxItems,omitempty"`
	Properties           map[string]schema `json:"properties,omitempty"`
	AdditionalProperties *bool             `json:"additionalProperties,omitempty"`
	Required             []string          `json:"required,omitempty"`
	OneOf                []schema          `json:"oneOf,omitempty"`
	AllOf                []schema          `json:"allOf,omitempty"`
	Not                  *schema           `json:"not,omitempty"`
	If                   *schema           `json:"if,omitempty"`
	Then                 *schema           `json:"then,omitempty"`

	summary string   // the same in a few words, for the reference page
	keys    []string // of Properties, in order
}

// within returns s with bounds for a number.
func (s schema) within(lowest, highest float64) schema {
	s.Minimum, s.Maximum = &lowest, &highest
	return s
}

// literal is a value in JSON.
type literal string

// MarshalJSON implements [encoding/json.Marshaler].
func (l literal) MarshalJSON() ([]byte, error) { return []byte(l), nil }
