using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;
using Microsoft.ML.Transforms;

namespace ClusterMcd.ML.Steps;

/// <summary>
/// A k-means model made of nothing but ML.NET: its own scorer, holding our centers. That scorer expands |x − c|² in single
/// precision, which fails far from the origin, so stock normalizers shift such data first.
/// </summary>
internal static class KMeansSteps
{
    // Saved models hold this name, and ReadCenters finds the shift by it.
    private const string Shifted = "ClusterMcd.Shifted";

    public static ITransformer Build(double[][] centers, string featureColumn, DataViewType type)
    {
        var chain = new StepChain(featureColumn, type);
        float[]? shift = Shift(chain, centers, featureColumn, type);
        VBuffer<float>[] centroids =
        [
            .. centers.Select(center => new VBuffer<float>(
                center.Length,
                [.. center.Select((value, column) => (float)(value - (shift?[column] ?? 0)))]
            )),
        ];

        if (centroids.Any(centroid => centroid.DenseValues().Sum(value => (double)value * value) > float.MaxValue / 4))
            throw new ArgumentException(
                $"The values in the column '{featureColumn}' are too large for ML.NET's scorer, which squares them in single precision. Normalize them first."
            );

        KMeansModelParameters parameters = NewParameters(chain.Context, centroids.Length, centroids, copyIn: true);
        if (!Centroids(parameters).Zip(centroids).All(pair => pair.First.SequenceEqual(pair.Second.DenseValues())))
            throw new NotSupportedException("This version of Microsoft.ML changed the centers that it was given.");

        chain.Add(
            Scorer<KMeansModelParameters>.New(
                chain.Context,
                parameters,
                chain.Schema,
                shift is null ? featureColumn : Shifted,
                0,
                "Score"
            )
        );
        if (shift is not null)
            chain.Add(chain.Context.Transforms.DropColumns(Shifted));
        return chain.Result;
    }

    /// <summary>The centers, if the last of the steps is a k-means scorer.</summary>
    public static double[][]? ReadCenters(ITransformer[] steps)
    {
        if (steps[^1] is not ISingleFeaturePredictionTransformer<object> { Model: KMeansModelParameters parameters } scorer)
            return null;
        ImmutableArray<float> shift =
            scorer.FeatureColumnName == Shifted
                ? (
                    (NormalizingTransformer.AffineNormalizerModelParameters<ImmutableArray<float>>)
                        ((NormalizingTransformer)steps[^3]).GetNormalizerModelParameters(0)
                ).Offset
                : default;
        return
        [
            .. Centroids(parameters)
                .Select(centroid =>
                    centroid.Select((value, column) => value + (shift.IsDefaultOrEmpty ? 0.0 : shift[column])).ToArray()
                ),
        ];
    }

    /// <summary>
    /// A normalizer fitted on the rows m and m + 2ᵖ computes (x − m) / 2ᵖ, and a second one multiplies by 2ᵖ again. Powers of
    /// two keep both exact at any size of m. Data around the origin is left alone, so that sparse rows stay sparse.
    /// </summary>
    private static float[]? Shift(StepChain chain, double[][] centers, string featureColumn, DataViewType type)
    {
        double[] middle =
        [
            .. centers[0].Select((_, column) => centers.Select(center => center[column]).Order().ElementAt(centers.Length / 2)),
        ];
        double[] spreads =
        [
            .. centers.Select(center => center.Zip(middle, (value, mid) => (value - mid) * (value - mid)).Sum()).Order(),
        ];
        if (middle.Sum(value => value * value) <= 4 * spreads[(centers.Length - 1) / 2])
            return null;

        float[] span =
        [
            .. middle.Select(value => Math.Abs(value) < 1e-30 ? 1 : MathF.ScaleB(1, Math.Min(Math.ILogB(value), 120))),
        ];
        float[] high = [.. middle.Zip(span, (value, size) => (float)value + size)];
        float[] shift = [.. high.Zip(span, (value, size) => value - size)];
        chain.Add(
            chain.Context.Transforms.NormalizeMinMax(Shifted, featureColumn, fixZero: false),
            chain.Vectors(featureColumn, type, shift, high)
        );
        chain.Add(
            chain.Context.Transforms.NormalizeMinMax(Shifted, fixZero: false),
            chain.Vectors(Shifted, type, new float[span.Length], [.. span.Select(size => 1 / size)])
        );
        return shift;
    }

    private static float[][] Centroids(KMeansModelParameters parameters)
    {
        VBuffer<float>[]? centroids = null;
        parameters.GetClusterCentroids(ref centroids, out int k);
        return [.. centroids.Take(k).Select(centroid => centroid.DenseValues().ToArray())];
    }

    // Only the trainer can make these two in public, and it would move the centers.
    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    private static extern KMeansModelParameters NewParameters(
        IHostEnvironment env,
        int k,
        VBuffer<float>[] centroids,
        bool copyIn
    );

    private static class Scorer<TModel>
        where TModel : class
    {
        [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
        public static extern ClusteringPredictionTransformer<TModel> New(
            IHostEnvironment env,
            TModel model,
            DataViewSchema inputSchema,
            string featureColumn,
            float threshold,
            string thresholdColumn
        );
    }
}
