package netlink

import (
	"github.com/wifistack/wifistack/internal/linux"
	"github.com/wifistack/wifistack/internal/nlattr"
	"github.com/wifistack/wifistack/internal/nlnames"
)

const controllerGroup GroupID = linux.GENL_ID_CTRL

var (
	controllerPolicy = Policy{
		linux.CTRL_ATTR_FAMILY_ID:   {Min: 2},
		linux.CTRL_ATTR_FAMILY_NAME: Text(linux.GENL_NAMSIZ - 1),
	}
	controllerCommands = nlnames.Enum{linux.CTRL_CMD_NEWFAMILY: "NEWFAMILY", linux.CTRL_CMD_GETFAMILY: "GETFAMILY"}
)

// controller returns nlctrl, the one family with a fixed id. It tells programs the ids of the others.
func (b *Bus) controller() *Family {
	return &Family{
		Name: "nlctrl", Version: 2, Policy: controllerPolicy, Groups: []string{"notify"},
		Ops: []Op{
			{Command: linux.CTRL_CMD_GETFAMILY, Do: b.getFamily, Dump: b.dumpFamilies, Point: pointGetFamily},
		},
		CommandName: func(command uint8) string { return controllerCommands.Name(uint32(command)) },
		bus:         b, id: linux.GENL_ID_CTRL, firstGroup: controllerGroup,
	}
}

func (b *Bus) getFamily(r *Request) error {
	attrs := nlattr.List(r.Attrs)
	var found *Family
	switch {
	case attrs.Has(linux.CTRL_ATTR_FAMILY_NAME):
		found = b.find(func(f *Family) bool { return f.Name == attrs.Text(linux.CTRL_ATTR_FAMILY_NAME) })
	case attrs.Has(linux.CTRL_ATTR_FAMILY_ID):
		found = b.find(func(f *Family) bool { return f.id == FamilyID(attrs.U16(linux.CTRL_ATTR_FAMILY_ID)) })
	default:
		return linux.EINVAL
	}
	if found == nil {
		return linux.ENOENT
	}
	r.Reply(linux.CTRL_CMD_NEWFAMILY, found.describe())
	return nil
}

func (b *Bus) dumpFamilies(r *Request) error {
	for _, f := range b.families {
		r.Reply(linux.CTRL_CMD_NEWFAMILY, f.describe())
	}
	return nil
}

func (f *Family) describe() []byte {
	const opSize, otherSize = 20, 256
	b := nlattr.NewSized(len(f.Ops)*opSize+otherSize).Text(linux.CTRL_ATTR_FAMILY_NAME, f.Name).
		U16(linux.CTRL_ATTR_FAMILY_ID, uint16(f.id)).
		U32(linux.CTRL_ATTR_VERSION, uint32(f.Version)).U32(linux.CTRL_ATTR_HDRSIZE, 0).
		U32(linux.CTRL_ATTR_MAXATTR, uint32(f.MaxAttr))
	b.Nest(linux.CTRL_ATTR_OPS, func() {
		for n, op := range f.Ops {
			b.Nest(uint16(n+1), func() {
				b.U32(linux.CTRL_ATTR_OP_ID, uint32(op.Command)).U32(linux.CTRL_ATTR_OP_FLAGS, op.flags())
			})
		}
	})
	if len(f.Groups) > 0 {
		b.Nest(linux.CTRL_ATTR_MCAST_GROUPS, func() {
			for n, name := range f.Groups {
				b.Nest(uint16(n+1), func() {
					b.U32(linux.CTRL_ATTR_MCAST_GRP_ID, uint32(f.firstGroup)+uint32(n)).
						Text(linux.CTRL_ATTR_MCAST_GRP_NAME, name)
				})
			}
		})
	}
	return b.List()
}

func (op Op) flags() uint32 {
	flags := uint32(linux.GENL_CMD_CAP_HASPOL)
	if op.Do != nil {
		flags |= linux.GENL_CMD_CAP_DO
	}
	if op.Dump != nil {
		flags |= linux.GENL_CMD_CAP_DUMP
	}
	if op.Admin {
		flags |= linux.GENL_UNS_ADMIN_PERM
	}
	return flags
}
