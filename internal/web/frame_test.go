package web_test

import "testing"

func TestAWrongAddressLeadsBackToThePlants(t *testing.T) {
	t.Parallel()
	tab := newWorks(t).open("/")
	tab.Tolerate("status of 404")
	tab.Visit("/nowhere")
	tab.See("There is no such page")
	tab.CheckOnPhone("not-found")
	tab.Follow("All plants")
	tab.See("shop")
	tab.CheckOnPhone("plants")
}
