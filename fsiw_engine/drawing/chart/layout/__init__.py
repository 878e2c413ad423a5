"""Where everything in a chart lies and which colour it has. The modules beside this folder paint it."""
