using ClusterMcd.Clustering;
using ClusterMcd.Tables;
using ClusterMcd.Tables.Features;
using ClusterMcd.Tables.Preparing;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Analysis.Models;

/// <summary>All that is needed to label the rows of another table.</summary>
/// <param name="Objective">What is near.</param>
/// <param name="Features">The columns used.</param>
/// <param name="Weight">The weight column, kept so that a row without a weight is skipped as it was in the fit.</param>
/// <param name="Missing">What a missing value means.</param>
/// <param name="Preparation">Imputation and scaling.</param>
/// <param name="OutlierDistance">In the units of the fit.</param>
/// <param name="Centers">In the file's units.</param>
public sealed record TableModel(
    Objective Objective,
    Feature[] Features,
    string? Weight,
    MissingPolicy Missing,
    Preparation Preparation,
    double? OutlierDistance,
    double[][] Centers
)
{
    /// <summary>A name for each number of a center.</summary>
    public string[] Columns { get; } = [.. Features.SelectMany(feature => feature.Names)];

    /// <summary>The user's own spellings of a missing value.</summary>
    public string[] MissingMarks { get; init; } = [];

    /// <summary>The width of the array that was fitted, if it was one.</summary>
    public int? ArrayColumns { get; init; }

    /// <inheritdoc cref="ITable.DecimalMark"/>
    public char? DecimalMark { get; init; }

    /// <summary>The largest distance from a row of the fit to its center.</summary>
    public double? Reach { get; init; }

    /// <summary>What a fit with limits charges for each center.</summary>
    public Territories? Territories { get; init; }

    public bool IsOnSphere => Features[0].Role == FeatureRole.Degrees;

    public ClusterModel InFitUnits()
    {
        double[][] centers = Preparation.KeepsUnits ? Centers : Array.ConvertAll(Centers, Preparation.ToFitUnits);
        ClusterModel model = IsOnSphere
            ? ClusterModel.OnSphere(centers, Objective, OutlierDistance)
            : new(centers, Objective, OutlierDistance);
        return Territories is null ? model : model.WithPrices(Territories.Prices);
    }
}

/// <summary>A row goes to the center at which weight · cost + load · price is least.</summary>
/// <param name="Prices">For each center.</param>
/// <param name="Load">The load's column. Without one, each row's is 1.</param>
/// <param name="MeanLoad">For a row that has none.</param>
/// <param name="MeanWeight">For a table without the weight column.</param>
public sealed record Territories(double[] Prices, string? Load, double MeanLoad, double MeanWeight);
