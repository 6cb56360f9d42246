using ClusterMcd.Analysis;
using ClusterMcd.Clustering;

namespace ClusterMcd.Comparison;

/// <summary>A way to find clusters. Only the function that <paramref name="Prepare"/> returns is timed.</summary>
/// <param name="Name">As printed.</param>
/// <param name="Prepare">Takes the rows, the options and the time that the default effort needed.</param>
public sealed record Method(
    string Name,
    Func<RowMatrix, ClusteringOptions, TimeSpan, Func<CancellationToken, ClusterModel>> Prepare
)
{
    public const string Default = "mcd";
    public const string Timed = "lloyd-timed";
    public const string Stock = "mlnet";

    /// <summary>The default effort comes before the method that is given its time.</summary>
    public static IReadOnlyList<Method> All { get; } =
    [
        Ours("mcd-fast", (options, _) => options with { Effort = Effort.Fast }),
        Ours(Default, (options, _) => options),
        Ours("mcd-thorough", (options, _) => options with { Effort = Effort.Thorough }),
        Ours("lloyd", (options, _) => options with { Algorithm = Algorithm.Lloyd }),
        Ours("lloyd-10", (options, _) => options with { Algorithm = Algorithm.Lloyd, Starts = 10 }),
        Ours(Timed, (options, time) => options with { Algorithm = Algorithm.Lloyd, Starts = int.MaxValue, TimeLimit = time }),
        Ours("hartigan", (options, _) => options with { Algorithm = Algorithm.Hartigan }),
        new(Stock, (rows, options, _) => AsModel(StockKMeans.Prepare(rows, options))),
    ];

    /// <summary>Our own methods with fewer vertex families, to show what each adds. They run only when named.</summary>
    public static IReadOnlyList<Method> Ablations { get; } =
    [
        Ours("mcd-active", (options, _) => options with { Effort = Effort.Fast, Mu = 0 }),
        Ours("mcd-no-boundary", (options, _) => options with { Mu = 0 }),
    ];

    /// <summary>Our own method with the other shapes. They run only when named.</summary>
    public static IReadOnlyList<Method> Shapes { get; } = [WithShape(Shape.Oval), WithShape(Shape.Free), WithShape(Shape.Auto)];

    /// <summary>Returns the name of our default method with a shape.</summary>
    public static string NameOf(Shape shape) => shape == Shape.Round ? Default : $"{Default}-{Names.Of(shape)}";

    private static Method WithShape(Shape shape) => Ours(NameOf(shape), (options, _) => options with { Shape = shape });

    private static Method Ours(string name, Func<ClusteringOptions, TimeSpan, ClusteringOptions> adjust) =>
        new(name, (rows, options, time) => cancellation => Clusterer.Fit(rows, adjust(options, time), cancellation).Model);

    private static Func<CancellationToken, ClusterModel> AsModel(Func<CancellationToken, double[][]> findCenters) =>
        cancellation => new(findCenters(cancellation));
}
