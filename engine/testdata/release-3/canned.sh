# Answers scan k with line k of replies.jsonl, and keeps what it is told.
while read -r line; do
	printf '%s\n' "$line" >>told.log
	case $line in
	*'"start"'*) k=0 ;;
	*) k=$((k + 1)) && sed -n "${k}p" replies.jsonl ;;
	esac
done
