using ClusterMcd.Tables.Features;

namespace ClusterMcd.Tables.Requests;

/// <summary>Which numbers to take from a table, and how to prepare them.</summary>
public sealed record DataRequest(
    TableFormat Format,
    ColumnRequest Columns,
    Scaling Scaling = Scaling.None,
    MissingPolicy Missing = MissingPolicy.Skip,
    int? Threads = null
)
{
    /// <summary>Whether the numbers will be scaled or filled in.</summary>
    public bool ChangesNumbers(ColumnChoice choice) =>
        Scaling != Scaling.None
        || Missing == MissingPolicy.Impute
        || choice.Features.Any(feature => feature.Role == FeatureRole.Levels);
}
