using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Tables.Features;

/// <summary>Which of the clustered columns are logged, and how much each counts.</summary>
public sealed class Adjustments
{
    /// <summary>Stands for every column of numbers among those to log, unless a column has this name.</summary>
    public const string All = "all";

    private readonly HashSet<string> logged = [];
    private readonly Dictionary<string, double> importance = [];

    private Adjustments() { }

    public static Adjustments None { get; } = new();

    /// <summary>The logged columns, and then those with an importance.</summary>
    internal IEnumerable<string> Named => logged.Concat(importance.Keys);

    public bool IsLogged(Feature feature) => logged.Contains(feature.Column);

    public double ImportanceOf(Feature feature) => importance.GetValueOrDefault(feature.Column, 1);

    /// <summary>Finds the columns that a request names. Each must be among the features.</summary>
    internal static Adjustments Of(ColumnFinder finder, ColumnRequest request, Feature[] features)
    {
        if (request.Logged.Count == 0 && request.Importance.Count == 0)
            return None;
        Dictionary<string, Feature> used = features.ToDictionary(feature => feature.Column);
        bool IsAll(string name) => name == All && !finder.Has(name);

        var found = new Adjustments();
        if (request.Logged.Any(IsAll))
            found.logged.UnionWith(features.Where(feature => feature.IsMeasured).Select(feature => feature.Column));
        foreach (Column column in finder.Listed(request.Logged.Where(name => !IsAll(name)), Setting.Log))
        {
            if (used.GetValueOrDefault(column.Name) is not { IsMeasured: true })
                throw new DataException(
                    $"{Setting.Log} names {Text.Quote(column.Name)}, which is not among the numbers that are clustered. "
                        + $"{Setting.Columns} chooses those."
                );
            found.logged.Add(column.Name);
        }

        foreach ((string name, double factor) in request.Importance)
        {
            Column column = finder.One(name, Setting.Importance);
            if (!used.ContainsKey(column.Name))
                throw NotClustered(column);
            if (!found.importance.TryAdd(column.Name, factor))
                throw new DataException($"{Setting.Importance} names {Text.Quote(column.Name)} twice.");
        }

        return found;
    }

    /// <summary>Returns a sentence for each kind of adjustment that is made, with a space before it.</summary>
    internal string Describe()
    {
        string factors = Text.List(importance.Select(each => $"{Text.Shorten(each.Key, 40)} × {Text.Number(each.Value)}"));
        return (logged.Count > 0 ? $" On a logarithmic scale: {Text.List(logged)}." : "")
            + (importance.Count > 0 ? $" Importance: {factors}." : "");
    }

    private static DataException NotClustered(Column column)
    {
        Message problem = $"{Setting.Importance} names {Text.Quote(column.Name)}, which is not clustered.";
        if (column is not { Kind: ColumnKind.Text, Variety.HasFewLevels: true })
            return new($"{problem} {Setting.Columns} chooses the columns that are.");
        var remedy = new AddCategories([column.Name]);
        return new($"{problem} Give {remedy}") { Remedy = remedy };
    }
}
