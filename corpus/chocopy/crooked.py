# syntax-error
if True:
    pass
  pass
