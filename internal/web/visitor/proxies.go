package visitor

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"github.com/cellwright/cellwright/internal/fault"
)

// Proxies are the addresses whose word is taken for where a request comes from.
type Proxies []netip.Prefix

// ParseProxies reads addresses, such as 10.0.0.5, and ranges of them, such as 172.16.0.0/12.
func ParseProxies(texts []string) (Proxies, error) {
	var proxies Proxies
	for _, text := range texts {
		if address, err := netip.ParseAddr(text); err == nil {
			address = address.Unmap()
			proxies = append(proxies, netip.PrefixFrom(address, address.BitLen()))
			continue
		}
		network, err := netip.ParsePrefix(text)
		if err != nil {
			return nil, fault.Usage("--proxy cannot be %q", text).Fix("give the proxy's IP address, such as 10.0.0.5, or a range such as 172.16.0.0/12")
		}
		proxies = append(proxies, network)
	}
	return proxies, nil
}

// Include reports whether an address is a proxy's.
func (p Proxies) Include(address netip.Addr) bool {
	return slices.ContainsFunc(p, func(network netip.Prefix) bool { return network.Contains(address) })
}

// Peer is the address at the other end of a request's connection.
func Peer(r *http.Request) netip.Addr { return addressIn(r.RemoteAddr) }

// addressIn reads an address with or without a port. It is invalid if there is none.
func addressIn(text string) netip.Addr {
	address, _ := netip.ParseAddr(text)
	if withPort, err := netip.ParseAddrPort(text); err == nil {
		address = withPort.Addr()
	}
	return address.Unmap().WithZone("")
}

// Source is where a request comes from. A proxy adds its own caller to the end of X-Forwarded-For, and anyone
// may have written the rest. One machine may have all of an IPv6 network, which therefore counts as one.
func (p Proxies) Source(r *http.Request) string {
	const networkBits = 64
	source := Peer(r)
	forwarded := strings.Split(strings.Join(r.Header.Values("X-Forwarded-For"), ","), ",")
	caller := addressIn(strings.TrimSpace(forwarded[len(forwarded)-1]))
	if p.Include(source) && caller.IsValid() {
		source = caller
	}
	if source.Is6() && !source.IsLoopback() {
		return netip.PrefixFrom(source, networkBits).Masked().String()
	}
	return source.String()
}
