using System.Text.Json;
using ClusterMcd.Clustering;
using EngineScanner = ClusterMcd.Clustering.Scanning.Scanner;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>How a case hands its rows to the library.</summary>
internal enum StoredAs
{
    Doubles,
    Floats,
    Nonzeros,
}

/// <summary>The scanner that a case forces on the fit, whatever the shape of its data.</summary>
internal enum ScannerChoice
{
    Chosen,
    Tiles,
    Shortlists,
    Sparse,
}

/// <summary>One input of a fit, in plain arrays that the judge can read and the shrinker can cut.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="Options">All options but the scanner, the constraints and the limits.</param>
internal sealed record FitCase(double[][] Rows, ClusteringOptions Options)
{
    public double[]? Weights { get; init; }

    public StoredAs StoredAs { get; init; }

    public ScannerChoice Scanner { get; init; }

    /// <summary>The set that holds the free centers.</summary>
    public PlainSet? Set { get; init; }

    /// <summary>Whether the set holds only the first free center.</summary>
    public bool SetHoldsOneCenter { get; init; }

    public PlantedLimits? Limits { get; init; }

    /// <summary>The end of a range of k that starts at the options' number of clusters.</summary>
    public int? MostClusters { get; init; }

    /// <summary>The fit is canceled when it asks for the deadline for this many times.</summary>
    public int? CancelAtCheck { get; init; }

    public int FixedCount => Options.FixedCenters?.Count ?? 0;

    public double WeightOf(int row) => Weights?[row] ?? 1;

    public PlainSet? SetOf(int label) => label < FixedCount || (SetHoldsOneCenter && label > FixedCount) ? null : Set;

    /// <summary>Counts the rows of some weight that differ by more than rounding, up to a most.</summary>
    public int CountDistinctRows(int most)
    {
        var objective = new PlainObjective(Options);
        List<double[]> distinct = [];
        for (int row = 0; row < Rows.Length && distinct.Count < most; row++)
        {
            if (WeightOf(row) > 0 && distinct.All(other => objective.Length(Rows[row], other) > objective.Doubt(0)))
                distinct.Add(Rows[row]);
        }

        return distinct.Count;
    }

    /// <summary>The same case with only these rows.</summary>
    public FitCase WithRows(int[] kept) =>
        this with
        {
            Rows = Array.ConvertAll(kept, row => Rows[row]),
            Weights = Weights is null ? null : Array.ConvertAll(kept, WeightOf),
            Limits = Limits?.WithRows(kept),
        };

    public RowMatrix ToMatrix()
    {
        int columns = Rows[0].Length;
        if (StoredAs == StoredAs.Doubles)
            return RowMatrix.FromRows(Rows, Weights);
        if (StoredAs == StoredAs.Floats)
            return RowMatrix.FromFloatRows(Rows.Select(row => Array.ConvertAll(row, value => (float)value)), Weights);

        List<int> starts = [0];
        List<int> indices = [];
        List<double> values = [];
        foreach (double[] row in Rows)
        {
            indices.AddRange(Enumerable.Range(0, columns).Where(column => row[column] != 0));
            values.AddRange(row.Where(value => value != 0));
            starts.Add(values.Count);
        }

        return RowMatrix.FromSparse([.. starts], [.. indices], [.. values], columns, Weights);
    }

    public ClusteringOptions ToOptions()
    {
        ClusteringOptions options = Options with
        {
            Limits = Limits?.ToLimits(Options.Clusters),
            Scanner = Scanner switch
            {
                ScannerChoice.Tiles => EngineScanner.Tiles,
                ScannerChoice.Shortlists => EngineScanner.Shortlists,
                ScannerChoice.Sparse => EngineScanner.Sparse,
                _ => null,
            },
        };
        if (Set is null)
            return options;
        return SetHoldsOneCenter
            ? options with { CenterConstraints = new[] { FixedCount }.ToDictionary(label => label, _ => Set.ToConvexSet()) }
            : options with { Constraints = Set.ToConvexSet() };
    }

    /// <summary>Lists all that differs from the defaults, with every digit, so that the case can be typed into a test.</summary>
    public override string ToString()
    {
        var usual = new ClusteringOptions { Clusters = 0 };
        IEnumerable<string> changed = typeof(ClusteringOptions)
            .GetProperties()
            .Where(option => !Equals(option.GetValue(Options), option.GetValue(usual)))
            .Select(option => $"{option.Name} = {Show(option.GetValue(Options))}");
        (string Name, object? Value)[] parts =
        [
            (nameof(Rows), Rows.Length <= 60 ? Rows : $"{Rows.Length} of {Rows[0].Length} columns"),
            (nameof(Weights), Rows.Length <= 60 ? Weights : null),
            (nameof(StoredAs), StoredAs),
            (nameof(Scanner), Scanner),
            (Set?.GetType().Name + (SetHoldsOneCenter ? " for one center" : ""), Set),
            (nameof(Limits), Rows.Length <= 60 ? Limits : Limits?.Kind),
            (nameof(MostClusters), MostClusters),
            (nameof(CancelAtCheck), CancelAtCheck),
        ];
        IEnumerable<string> given =
            parts.Where(part => part.Value is not null).Select(part => $"{part.Name} = {Show(part.Value)}");
        return string.Join(", ", changed.Concat(given));
    }

    private static string Show(object? value) => value is Enum or string ? $"{value}" : JsonSerializer.Serialize(value);
}
