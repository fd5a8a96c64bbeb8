# well-typed: ok
total: int = 0

class Node(object):
    value: "int" = 0
    next: "Node" = None

    def __init__(self: "Node"):
        self.value = 7

def tally(items: [int]) -> int:
    count: int = 0
    item: int = 0

    def add(amount: int):
        nonlocal count
        global total
        total = count = count + amount

    for item in items + [Node().value]:
        if item < 0:
            add(item // 2)

        # A comment does not end the statement.
        elif item == 0:
            return 0
        else:
            add(item % 4)
    return count

print(tally([-3, 9]))
print("total" if total > 0 and Node().next is None else "")
