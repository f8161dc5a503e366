type Broken extends Error { func __str(self) { throw self } }
throw Broken('still reported') # error: Broken: still reported
