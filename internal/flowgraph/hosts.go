package flowgraph

import (
	"cmp"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/gr-undertone/undertone/blocks"
	"github.com/gr-undertone/undertone/internal/suggest"
	"github.com/gr-undertone/undertone/internal/transport"
)

const (
	hostKey = "host"
	// Hosts get ports of their own by default, so that several can share an address.
	firstHostPort, portsPerHost = 5600, 100
	maxPort                     = 65535
	everyInterface              = "0.0.0.0"
)

// host is a machine that runs a share of the blocks.
type host struct {
	name value
	// Readers on other hosts connect to address, at the ports from firstPort on.
	address, bind string
	firstPort     int
}

var machineName = regexp.MustCompile(`^\w[\w.-]*$`)

func (s *scope) readHosts(node *yaml.Node) error {
	declared, err := readMapping(node, "hosts")
	if err != nil {
		return err
	}
	for i, name := range declared.keys {
		if !validName.MatchString(name.text) {
			return name.errorf("%q cannot name a host: use letters, digits, _ and -", name.text)
		}
		next := &host{name: name, firstPort: firstHostPort + i*portsPerHost}
		if err := s.readHost(next, declared.values[name.text]); err != nil {
			return err
		}
		s.hosts = append(s.hosts, next)
	}
	return nil
}

// readHost takes an address, or a map with address, bind and port.
func (s *scope) readHost(h *host, body *yaml.Node) (err error) {
	fields := mapping{values: map[string]*yaml.Node{"address": body}}
	if body.Kind == yaml.MappingNode {
		if fields, err = readMapping(body, "host "+h.name.text, "address", "bind", "port"); err != nil {
			return err
		}
	}
	if h.address, err = s.machine(fields.values["address"]); err != nil {
		return err
	} else if h.address == "" || isEveryInterface(h.address) {
		return h.name.errorf("host %s needs the address at which the other hosts reach it", h.name.text)
	}
	if h.bind, err = s.machine(fields.values["bind"]); err != nil {
		return err
	}
	// A machine's own name often resolves to loopback there, and to something else for the others.
	if _, err := netip.ParseAddr(h.address); err != nil && h.address != "localhost" {
		h.bind = cmp.Or(h.bind, everyInterface)
	}
	h.bind = cmp.Or(h.bind, h.address)
	values, err := s.values(fields, blocks.Param{Name: "port", Kind: blocks.Int, Min: 1, Max: maxPort})
	h.firstPort = cmp.Or(values.Int("port"), h.firstPort)
	return err
}

// machine reads an IP address or a machine's name.
func (s *scope) machine(node *yaml.Node) (string, error) {
	if node == nil {
		return "", nil
	}
	given, err := s.text(node)
	if err != nil || given.text == "" {
		return "", err
	}
	if given.text == "*" {
		return everyInterface, nil
	}
	if _, err := netip.ParseAddr(given.text); err != nil && !machineName.MatchString(given.text) {
		return "", given.errorf("%q is neither an IP address nor a machine's name; a port goes in {address: ..., port: ...}", given.text)
	}
	return given.text, nil
}

func isEveryInterface(address string) bool { return net.ParseIP(address).IsUnspecified() }

// Hosts returns the names of the hosts that have blocks, in the order of the file.
func (g *Graph) Hosts() (names []string) {
	for _, h := range g.hosts {
		if slices.ContainsFunc(g.allNodes(), func(n *Node) bool { return n.host == h }) {
			names = append(names, h.name.text)
		}
	}
	return names
}

// findHost returns the host with that name, or the first for no name. A graph without hosts has nil.
func (s *scope) findHost(name value) (*host, error) {
	var names []string
	for _, h := range s.hosts {
		if names = append(names, h.name.text); h.name.text == name.text || name.text == "" {
			return h, nil
		}
	}
	if name.text == "" {
		return nil, nil
	}
	return nil, name.errorf("there is no host %q%s", name.text, cmp.Or(suggest.Hint(name.text, names), "; the flowgraph declares no hosts"))
}

func (g *Graph) checkChosenHost() error {
	name := value{text: g.options.Host}
	if _, err := g.findHost(name); err != nil || name.text == "" || slices.Contains(g.Hosts(), name.text) {
		return err
	}
	return name.errorf("no block is placed on host %s", name.text)
}

// isInShare reports a block that this run starts.
func (g *Graph) isInShare(n *Node) bool {
	return g.options.Host == "" || n.host.name.text == g.options.Host
}

// isHere reports a block whose files are on this machine.
func (g *Graph) isHere(n *Node) bool {
	return g.isInShare(n) && !(g.options.Elsewhere && n.host != nil)
}

// crossing is an output with readers on other hosts.
type crossing struct {
	output        *Port
	readers       []*Port
	bind, connect string
}

// findCrossings depends on the file alone, so every host comes to the same ports.
func (b *builder) findCrossings() (crossings []crossing, _ error) {
	used := map[*host]int{}
	for _, output := range b.ports() {
		from := output.Node.host
		c := crossing{output: output, bind: output.Outside}
		if c.readers = slices.DeleteFunc(slices.Clone(output.Readers), func(p *Port) bool { return p.Node.host == from }); len(c.readers) == 0 {
			continue
		}
		if b.index < len(b.stages)-1 {
			return nil, c.readers[0].link.errorf("%s and %s are on different hosts, and a stage under prepare cannot join hosts", output, c.readers[0])
		}
		if c.bind == "" {
			if from.firstPort+used[from] > maxPort {
				return nil, from.name.errorf("host %s has run out of ports; give it a lower one to start from", from.name.text)
			}
			c.bind = "tcp://" + net.JoinHostPort(from.bind, strconv.Itoa(from.firstPort+used[from]))
			used[from]++
		}
		endpoint, _ := transport.ParseEndpoint(c.bind, true)
		address, port, _ := net.SplitHostPort(endpoint.Address)
		if endpoint.Network != "tcp" || !(address == from.address || address == from.bind || isEveryInterface(address)) {
			return nil, output.link.errorf("%s also feeds %s on another host, which cannot reach %s; bind tcp://%s",
				output, c.readers[0], c.bind, net.JoinHostPort(from.bind, "PORT"))
		}
		c.connect = "tcp://" + net.JoinHostPort(from.address, port)
		crossings = append(crossings, c)
	}
	return crossings, nil
}

// keepShare leaves the chosen host's blocks, with endpoints in place of the other hosts'.
func (b *builder) keepShare() error {
	crossings, err := b.findCrossings()
	if err != nil || b.options.Host == "" {
		return err
	}
	for _, c := range crossings {
		c.cut(b.live)
	}
	b.stage.Nodes = slices.DeleteFunc(b.stage.Nodes, func(n *Node) bool { return !b.isInShare(n) })
	return nil
}

func (c crossing) cut(live bool) {
	drops := func(reader *Port) bool { return reader.Options[onFullOption] == "drop" }
	if c.output.Outside == "" && !slices.ContainsFunc(c.output.Readers, func(reader *Port) bool { return !drops(reader) }) {
		c.output.Options[onFullOption] = "drop" // a host that is down drops nothing for itself
	}
	awaited, _ := strconv.Atoi(c.output.Options[subscribersOption])
	for _, reader := range c.readers {
		if drops(reader) && (live || !holdsUp(reader)) {
			awaited--
		}
		if reader.Node.InputTimeout == nil && reader != reader.Node.Main() && holdsUp(reader) {
			reader.Node.InputTimeout = new(time.Duration) // hosts start when they like
		}
		reader.Writer, reader.Outside = nil, c.connect
	}
	c.output.Outside, c.output.Options[subscribersOption] = c.bind, strconv.Itoa(awaited)
	c.output.Readers = slices.DeleteFunc(c.output.Readers, func(reader *Port) bool { return reader.Writer == nil })
}
