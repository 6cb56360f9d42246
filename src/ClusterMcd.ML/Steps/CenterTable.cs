using ClusterMcd.Clustering;
using ClusterMcd.Clustering.Kernels;
using ClusterMcd.Clustering.Objectives;
using ClusterMcd.Clustering.Storage;
using ClusterMcd.ML.Reading;
using Microsoft.ML.Data;

namespace ClusterMcd.ML.Steps;

/// <summary>
/// A model as one vector, which a stock lookup step can hold: the format version, the objective's number, k, and the centers
/// one after the other. Saved models contain it, so this layout must stay readable.
/// </summary>
internal static class CenterTable
{
    private const int Version = 1;
    private const int HeaderLength = 3;

    public static double[] Pack(Objective objective, double[][] centers) =>
        [Version, (int)objective, centers.Length, .. centers.SelectMany(center => center)];

    public static int Count(ReadOnlySpan<double> table) =>
        table[0] == Version
            ? (int)table[2]
            : throw new NotSupportedException(
                $"The model has format version {table[0]}, and this ClusterMcd.ML reads up to {Version}. Update the package."
            );

    public static double[][] Centers(double[] table) =>
        [.. table.Skip(HeaderLength).Chunk((table.Length - HeaderLength) / Count(table))];

    /// <summary>
    /// Writes the distance to each center, and returns the nearest one's key: from 1, or 0 for a row that has no distance.
    /// </summary>
    public static uint Score(ReadOnlySpan<double> table, in VBuffer<float> features, Span<float> scores)
    {
        var objective = (Objective)(int)table[1];
        if (table.Length - HeaderLength != (long)features.Length * scores.Length)
            throw new ArgumentException(
                $"The row has {features.Length} features, but the model's centers have {(table.Length - HeaderLength) / scores.Length}."
            );
        if (!DataViewRows.HasDistance(features.GetValues(), objective))
        {
            scores.Fill(float.NaN);
            return 0;
        }

        if (objective == Objective.Cosine && !features.IsDense)
            return ScoreDirections(table[HeaderLength..], features, scores);

        double[] values = new double[features.Length];
        DataViewRows.Widen(features.GetValues(), features.GetIndices(), values);
        ObjectiveRules rules = ObjectiveRules.Of(objective);
        ReadOnlySpan<double> row = rules.Prepare(new DoubleRows(values, values.Length), "Row")[0];
        int nearest = 0;
        double best = double.PositiveInfinity;
        for (int label = 0; label < scores.Length; label++)
        {
            double measure = Exact.Measure(rules.Metric, row, table.Slice(HeaderLength + label * row.Length, row.Length));
            scores[label] = (float)rules.DistanceAt(measure);
            if (measure < best)
            {
                nearest = label;
                best = measure;
            }
        }

        return (uint)nearest + 1;
    }

    /// <summary>The centers have length 1, so a sparse row needs none of their other columns.</summary>
    private static uint ScoreDirections(ReadOnlySpan<double> centers, in VBuffer<float> features, Span<float> scores)
    {
        ReadOnlySpan<float> values = features.GetValues();
        double square = 0;
        foreach (float value in values)
            square += (double)value * value;
        (int Label, double Dot) nearest = (0, double.NegativeInfinity);
        for (int label = 0; label < scores.Length; label++)
        {
            double dot = 0;
            for (int i = 0; i < values.Length; i++)
                dot += values[i] * centers[label * features.Length + features.GetIndices()[i]];
            scores[label] = (float)Math.Max(0, 1 - dot / Math.Sqrt(square));
            nearest = dot > nearest.Dot ? (label, dot) : nearest;
        }

        return (uint)nearest.Label + 1;
    }
}
