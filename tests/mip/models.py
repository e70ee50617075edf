from routing_core.mip import ModelBuilder


def knapsack(least_items=0):
    builder = ModelBuilder()
    items = [builder.variable(-value, upper=1, integer=True) for value in (10, 7, 6)]
    builder.row(zip(items, (5, 4, 3), strict=True), upper=7)
    builder.row([(item, 1) for item in items], least_items, 3)
    return builder.build()
