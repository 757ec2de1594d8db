from sysrisk_platform.cli import main

main()
