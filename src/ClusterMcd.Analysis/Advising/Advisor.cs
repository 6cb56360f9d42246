using ClusterMcd.Clustering;
using ClusterMcd.Tables;

namespace ClusterMcd.Analysis.Advising;

/// <summary>Finds what would make a fit more telling. Each finding allows for those before it, so all flags make one command.</summary>
public sealed class Advisor
{
    private const double DominantShare = 0.9;
    private const int MostDominant = 10;

    /// <summary>Beside the largest variance, one below this share of it plays no part.</summary>
    private const double Drowned = 0.01;

    private const double ManySkipped = 0.2;

    /// <summary>From here on, the columns' shares of gaps tell how many rows have one.</summary>
    private const int ManyRows = 50;

    private readonly IFitData rows;
    private readonly DataDescription data;
    private readonly ColumnRoles roles;
    private readonly IReadOnlySet<string> barred;
    private readonly List<Advice> found = [];

    /// <summary>The variance of each column that the better command would use.</summary>
    private readonly Dictionary<string, double> variances = [];

    private readonly Dictionary<string, double> missingShares = [];

    /// <param name="rows">The rows.</param>
    /// <param name="barred">Flags that may not be added, since the user has set them or others that they would upset.</param>
    public Advisor(IFitData rows, IReadOnlySet<string> barred)
    {
        this.rows = rows;
        this.barred = barred;
        data = rows.Description;
        roles = new(data);
        if (data.IsSparse || data.IsOnSphere)
            return;
        variances = data.Choice.Features.ToDictionary(feature => feature.Column, data.VarianceOf);
        missingShares = data
            .Choice.Features.Zip(data.MissingCells)
            .ToDictionary(pair => pair.First.Column, pair => (double)pair.Second / (data.Rows + data.Skipped));
        if (data.ArrayColumns is null)
        {
            FindLabels();
            FindCodes();
            FindGaps();
            found.AddRange(LookAlikes.In(data.Choice.Features));
        }

        if (
            data.Choice.Open.FirstOrDefault(column =>
                column is { Kind: ColumnKind.Text, Variety: { IsProse: true, NamesRows: true } }
            ) is
            { } prose
        )
            Add(new($"{Quoted([prose])} holds free text. To cluster by that instead, give --text {Text.ForShell(prose.Name)}", []));
        if (FindPlaces())
            return;
        FindCategories();
        if (data.Objective != Objective.Cosine && data.Request.Scaling == Scaling.None && !barred.Contains("--scale"))
            FindDominance();
    }

    /// <summary>What the rows show without a fit.</summary>
    public IReadOnlyList<Advice> OnData => found;

    private IEnumerable<Column> Kept => data.Choice.Table.Where(column => variances.ContainsKey(column.Name));

    public IReadOnlyList<Advice> OnFit(FitAnalysis fit)
    {
        if (FarRows.Find(fit) is not { } far)
            return found;

        // Other flags would change the distances, and the largest distance knows no outliers.
        return
        [
            .. found,
            found.Exists(advice => advice.Flags.Length > 0) || data.Objective == Objective.KCenter
                ? far with
                {
                    Flags = [],
                }
                : Allowed(far),
        ];
    }

    private static string Quoted(IEnumerable<Column> columns) =>
        Text.List(columns.Select(column => Text.Quote(Text.Shorten(column.Name, 50))), 6);

    private static string[] Naming(string flag, Column[] columns) =>
        ColumnRequest.Flags(flag, Array.ConvertAll(columns, column => column.Name));

    private Advice Allowed(Advice advice) =>
        advice.Flags is [var flag, ..] && barred.Contains(flag) ? advice with { Flags = [] } : advice;

    private bool Add(Advice advice)
    {
        found.Add(Allowed(advice));
        return found[^1].Flags.Length > 0;
    }

    /// <summary>A column that the user named stays, and so does the last one.</summary>
    private void Exclude(Func<Column, bool> isAmiss, string reason)
    {
        Column[] columns = [.. Kept.Where(isAmiss)];
        if (columns.Length == 0 || columns.Length == variances.Count)
            return;
        if (Add(new($"{reason}: {Quoted(columns)}.", columns.All(data.Choice.Open.Contains) ? Naming("--exclude", columns) : [])))
            Array.ForEach(columns, column => variances.Remove(column.Name));
    }

    private void FindLabels()
    {
        HashSet<Column> open = [.. data.Choice.Open];
        Exclude(column => open.Contains(column) && roles.IsClass(column), "Clustered, but seems to hold a known class");
        Exclude(column => open.Contains(column) && column.MayBeKey, "Clustered, but may be a key");
        Exclude(column => open.Contains(column) && roles.IsTime(column), "Clustered, but seems to say only when a row was recorded");
        Exclude(column => open.Contains(column) && ColumnRoles.IsVersion(column), "Clustered, but seems to be a version number");
        Exclude(
            column => column is { Kind: ColumnKind.Text, Variety: { NamesRows: true, Values: >= 20 } },
            "Clustered as a category, but hardly two rows share a level"
        );
    }

    private void FindCodes()
    {
        (Column Column, int Index)[] numbers =
        [
            .. Kept.Select(column => (column, data.IndexOf(column.Name))).Where(each => each.Item2 >= 0),
        ];
        var suspects = numbers.SelectMany(each => MissingCode.Suspects(rows, each.Index).Select(code => (each.Column, Code: code)));
        foreach (var same in suspects.GroupBy(each => each.Code.Written).Where(same => same.Any(each => each.Code.StandsApart)))
        {
            string finding =
                $"{same.Key} seems to stand for a missing value in "
                    + $"{Quoted(same.Where(each => each.Code.StandsApart).Select(each => each.Column))}.";
            if (numbers.Any(each => MissingCode.IsMeasuredIn(rows, each.Index, same.First().Code.Value)))
            {
                Add(new($"{finding} Elsewhere it is a measurement, so empty those cells.", []));
            }
            else if (Add(new(finding, ["--na", same.Key])))
            {
                foreach ((Column column, MissingCode code) in same)
                {
                    variances[column.Name] = code.Rest.Deviation * code.Rest.Deviation;
                    missingShares[column.Name] += code.Share * (1 - missingShares[column.Name]);
                }
            }
        }
    }

    private void FindGaps()
    {
        Exclude(column => missingShares[column.Name] > 0.5, "Mostly empty");

        // Rows that were skipped for a column that is now left out come back.
        double skipped = variances.Count == missingShares.Count ? (double)data.Skipped / (data.Rows + data.Skipped) : 0;
        if (data.Rows >= ManyRows)
            skipped = Math.Max(skipped, 1 - Kept.Aggregate(1.0, (share, column) => share * (1 - missingShares[column.Name])));
        if (skipped > ManySkipped && !barred.Contains("--missing") && (variances.Count > 2 || roles.Coordinates() is null))
            Add(new("Many rows would be skipped for missing values.", ["--missing", "impute"]));
    }

    /// <summary>Returns whether only places remain, to which neither categories nor a scaling would be true.</summary>
    private bool FindPlaces()
    {
        if (roles.Coordinates() is not var (latitude, longitude))
            return false;
        string[] flags = ["--geo", $"{latitude.Name},{longitude.Name}"];
        string finding = $"{Quoted([latitude, longitude])} seem to be coordinates, and are treated as if the Earth were flat.";
        bool suits = data.Choice.Features.Length == 2 && data.Objective is not (Objective.KMedians or Objective.Cosine);
        Add(suits ? new(finding, flags) : new($"{finding} To cluster by place alone, give {Text.ForShell(flags)}", []));
        return variances.Count == 2;
    }

    private void FindCategories()
    {
        Column[] left = [.. data.Choice.Open.Where(roles.IsCategory)];
        if (left.Length == 0 || !data.Choice.Features.All(feature => feature is NumberFeature or CategoryFeature))
            return;
        if (Add(new($"Left out, but could be clustered as categories: {Quoted(left)}.", Naming("--categories", left))))
            Array.ForEach(left, column => variances[column.Name] = (1 - 1.0 / column.Variety.Distinct) / 2);
    }

    private void FindDominance()
    {
        KeyValuePair<string, double>[] ranked = [.. variances.Where(each => each.Value > 0).OrderByDescending(each => each.Value)];
        if (ranked.Length < 2 || !ranked.Any(each => data.IndexOf(each.Key) >= 0))
            return;
        double total = ranked.Sum(each => each.Value);
        int count = 1;
        double share = ranked[0].Value / total;
        for (; share <= DominantShare; count++)
            share += ranked[count].Value / total;
        int drowned = ranked.Count(each => each.Value < Drowned * ranked[0].Value);
        if (count > 1 && (count > MostDominant || 4 * drowned < ranked.Length))
            return;
        string names = Text.List(ranked[..count].Select(each => Text.Quote(Text.Shorten(each.Key, 50))));
        string subject = count == 1 ? $"The column {names} has" : $"The columns {names} have";
        Add(new($"{subject} {Math.Floor(100 * share)}% of the variance, so the others hardly count.", ["--scale", "standard"]));
    }
}
