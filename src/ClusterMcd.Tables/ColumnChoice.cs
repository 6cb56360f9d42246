namespace ClusterMcd.Tables;

/// <summary>The columns that the user named. A list may hold several names with commas between them.</summary>
public sealed record ColumnRequest(IReadOnlyList<string> Include, IReadOnlyList<string> Exclude, string? Weight = null);

/// <summary>The columns to cluster on, and a note that says what was used and what was not.</summary>
public sealed record ColumnChoice(Feature[] Features, string? Weight, string Note)
{
    /// <summary>A name for each number of a row.</summary>
    public string[] Used { get; } = [.. Features.SelectMany(feature => feature.Names)];

    /// <summary>The guesses behind the choice, each with the flag that reverses it.</summary>
    public string[] Guesses { get; init; } = [];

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
        int[] OfKind(ColumnKind kind) => Array.FindAll(free, index => columns[index].Kind == kind);
        int[] used = included.Length > 0 ? free : OfKind(ColumnKind.Numeric);
        if (used.Length == 0)
            used = OfKind(ColumnKind.Vector);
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
        Feature[] features = Array.ConvertAll(used, index => FeatureOf(columns[index]));
        IEnumerable<string> shown = used.Select(index => columns[index]).Select(column =>
            column.Kind == ColumnKind.Vector ? $"{Text.Shorten(column.Name, 30)} ({Text.Count(column.Length, "number")})" : column.Name
        );
        string note =
            $"Using {Text.Count(used.Length, "column")}: {Text.List(shown)}."
            + (unused.Length > 0 ? $" Not used: {Text.List(unused, 40)}." : "");
        return new(features, weight < 0 ? null : names[weight], note)
        {
            Guesses = included.Length > 0 ? [] : [.. Explain([.. used.Select(index => columns[index])], [.. free.Except(used).Select(index => columns[index])])],
        };
    }

    public static int Require(string source, IReadOnlyList<string> names, string name, string wantedBy) =>
        Column.Find(names, name) is >= 0 and int index
            ? index
            : throw new DataException(
                $"{source} has no column {Text.Quote(name.Trim())}, which {wantedBy} names. Its columns are {Text.List(names, 30)}."
            );

    private static Feature FeatureOf(Column column) =>
        column.Kind == ColumnKind.Vector ? new VectorFeature(column.Name, column.Length) : new NumberFeature(column.Name);

    private static IEnumerable<string> Explain(Column[] used, Column[] left)
    {
        string[] labels = [.. left.Where(column => column.HoldsNumbers).Select(column => column.Name)];
        if (labels.Length > 0)
            yield return $"Taken for a key or a date, and not for a measurement: {Text.List(labels)}. --columns overrides that.";
        foreach (Column vectors in left.Where(column => column.Kind == ColumnKind.Vector))
            yield return $"To cluster the vectors instead, give --columns {Text.ForShell(vectors.Name)}";
        foreach (Column doubtful in used.Where(column => column.MayBeKey && used.Length > 1))
            yield return $"The column {Text.Quote(doubtful.Name)} is used, but may be a key. If so, give --exclude {Text.ForShell(doubtful.Name)}";
    }

    private static string Describe(ColumnKind kind) =>
        kind switch
        {
            ColumnKind.Numeric => "numeric",
            ColumnKind.Vector => "vector",
            ColumnKind.Text => "text",
            ColumnKind.Date => "date",
            ColumnKind.RowId => "id",
            _ => "empty",
        };
}
