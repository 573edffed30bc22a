"""Critical distances and the limits that go with them, from the strengths of notched specimens."""
