namespace ClusterMcd.Tables;

/// <summary>The columns that the user named. A list may hold several names with commas between them.</summary>
public sealed record ColumnRequest(IReadOnlyList<string> Include, IReadOnlyList<string> Exclude, string? Weight = null);

/// <summary>The columns to cluster on, and a note that says what was used and what was not.</summary>
public sealed record ColumnChoice(string[] Used, string? Weight, string Note)
{
    public static ColumnChoice Make(string source, IReadOnlyList<Column> columns, ColumnRequest request)
    {
        string[] names = [.. columns.Select(column => column.Name)];
        int[] Resolve(IEnumerable<string> lists, string flag) =>
            [
                .. lists
                    .SelectMany(list => Column.Find(names, list) >= 0 ? [list] : list.Split(','))
                    .Select(name => Require(source, names, name, flag))
                    .Distinct(),
            ];

        int[] included = Resolve(request.Include, "--columns");
        HashSet<int> excluded = [.. Resolve(request.Exclude, "--exclude")];
        int weight = request.Weight is null ? -1 : Require(source, names, request.Weight, "--weight");
        if (included.Contains(weight))
            throw new DataException($"The column {Text.Quote(names[weight])} cannot be both the weight and one of --columns.");

        int[] free =
        [
            .. (included.Length > 0 ? included : Enumerable.Range(0, names.Length)).Where(index =>
                index != weight && !excluded.Contains(index)
            ),
        ];
        int[] used = included.Length > 0 ? free : [.. free.Where(index => columns[index].Kind == ColumnKind.Numeric)];
        if (used.Length == 0 && free.Where(index => columns[index].HoldsNumbers).ToArray() is [int only])
            used = [only];
        if (used.Length == 0)
        {
            throw new DataException(
                columns.All(column => column.Kind == ColumnKind.Empty)
                    ? $"{source} has no data rows."
                    : $"{source} has no numeric column left to cluster. It has {Text.List(columns.Select(column => $"{Text.Shorten(column.Name, 40)} ({Describe(column.Kind)})"))}. "
                        + "Name columns with --columns, or check --delimiter, --decimal and --header."
            );
        }

        string Reason(int index) =>
            index == weight ? "weight"
            : excluded.Contains(index) ? "excluded"
            : included.Length > 0 ? "not chosen"
            : Describe(columns[index].Kind);
        string[] unused =
        [
            .. Enumerable
                .Range(0, names.Length)
                .Except(used)
                .Select(index => $"{Text.Shorten(names[index], 40)} ({Reason(index)})"),
        ];
        string note =
            $"Using {Text.Count(used.Length, "column")}: {Text.List(used.Select(index => names[index]))}."
            + (unused.Length > 0 ? $" Not used: {Text.List(unused, 40)}." : "");
        return new([.. used.Select(index => names[index])], weight < 0 ? null : names[weight], note);
    }

    public static int Require(string source, IReadOnlyList<string> names, string name, string wantedBy) =>
        Column.Find(names, name) is >= 0 and int index
            ? index
            : throw new DataException(
                $"{source} has no column {Text.Quote(name.Trim())}, which {wantedBy} names. Its columns are {Text.List(names, 30)}."
            );

    private static string Describe(ColumnKind kind) =>
        kind switch
        {
            ColumnKind.Numeric => "numeric",
            ColumnKind.Text => "text",
            ColumnKind.Date => "date",
            ColumnKind.RowId => "id",
            _ => "empty",
        };
}
