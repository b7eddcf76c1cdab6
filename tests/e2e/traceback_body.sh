# Keeps only the failures of a quiet report, with each heading cut down to its name.
sed -n -e '/^_/,$!d' -e '/^=/q' -e '/^FAILED/q' -e '/%]$/d' -e '/^$/d' -e 's/^_* \(.*\) _*$/# \1/' -e p
