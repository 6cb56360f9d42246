using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using Microsoft.ML.Trainers;
using Scorer = Microsoft.ML.ISingleFeaturePredictionTransformer<object>;

namespace ClusterMcd.ML.Steps;

/// <summary>
/// Makes ML.NET's own k-means scorer with given centers. Only its trainer can do that in public, and it would move them.
/// </summary>
internal static class StockScorer
{
    private const string ModelEntry = "Model/Model.key";

    /// <summary>A way to the scorer, from the chain that it will join, the column that it reads, and its centers.</summary>
    public delegate Scorer Route(StepChain chain, string column, float[][] centers);

    /// <summary>The direct route rests on two internal constructors. If they fail, or change the centers, the other is taken.</summary>
    public static Scorer Create(StepChain chain, string column, float[][] centers, Route direct, Action<string> log)
    {
        try
        {
            return Verified(direct(chain, column, centers), centers);
        }
        catch (Exception error)
            when (error
                    is MissingMemberException
                        or TypeLoadException
                        or MemberAccessException
                        or BadImageFormatException
                        or InvalidProgramException
                        or NotSupportedException
            )
        {
            log(
                $"This version of Microsoft.ML has other internals ({error.Message}), so the centers are written into a saved model."
            );
            return Verified(ThroughSavedModel(chain, column, centers), centers);
        }
    }

    public static Scorer ThroughInternals(StepChain chain, string column, float[][] centers)
    {
        VBuffer<float>[] centroids = Array.ConvertAll(centers, center => new VBuffer<float>(center.Length, center));
        KMeansModelParameters parameters = NewParameters(chain.Context, centroids.Length, centroids, copyIn: false);
        return Constructor<KMeansModelParameters>.New(chain.Context, parameters, chain.Schema, column, 0, "Score");
    }

    public static float[][] Centers(KMeansModelParameters parameters)
    {
        VBuffer<float>[]? centroids = null;
        parameters.GetClusterCentroids(ref centroids, out int k);
        return [.. centroids.Take(k).Select(centroid => centroid.DenseValues().ToArray())];
    }

    /// <summary>Fits the stock trainer on k made-up rows, and overwrites the centers in what it saves.</summary>
    private static Scorer ThroughSavedModel(StepChain chain, string column, float[][] centers)
    {
        int columns = centers[0].Length;
        IDataView rows = chain.Vectors(
            column,
            chain.Schema[column].Type,
            [.. centers.Select((_, label) => Enumerable.Repeat(label + 1f, columns).ToArray())]
        );
        var options = new KMeansTrainer.Options
        {
            FeatureColumnName = column,
            NumberOfClusters = centers.Length,
            InitializationAlgorithm = KMeansTrainer.InitializationAlgorithm.Random,
            MaximumNumberOfIterations = 1,
            NumberOfThreads = 1,
        };
        Scorer dummy = chain.Context.Clustering.Trainers.KMeans(options).Fit(rows);
        using var saved = new MemoryStream();
        chain.Context.Model.Save(dummy, rows.Schema, saved);
        using (var archive = new ZipArchive(saved, ZipArchiveMode.Update, leaveOpen: true))
        {
            using Stream entry = archive
                .Entries.Single(each => each.FullName.Replace('\\', '/').EndsWith(ModelEntry, StringComparison.Ordinal))
                .Open();
            byte[] bytes = new byte[entry.Length];
            entry.ReadExactly(bytes);
            entry.Position = bytes.AsSpan().IndexOf(Serialized(CentersOf(dummy))) is >= 0 and int start
                ? start
                : throw new NotSupportedException("This version of Microsoft.ML saves its centers in an unknown way.");
            entry.Write(Serialized(centers));
        }

        saved.Position = 0;
        return (Scorer)chain.Context.Model.Load(saved, out _);
    }

    private static float[][] CentersOf(Scorer scorer) => Centers((KMeansModelParameters)scorer.Model);

    /// <summary>Each center is its length, and then its values.</summary>
    private static byte[] Serialized(float[][] centers) =>
        [
            .. centers.SelectMany(center =>
                (byte[])[.. BitConverter.GetBytes(center.Length), .. MemoryMarshal.AsBytes(center.AsSpan())]
            ),
        ];

    private static Scorer Verified(Scorer scorer, float[][] centers)
    {
        VBuffer<float>[]? held = null;
        ((KMeansModelParameters)scorer.Model).GetClusterCentroids(ref held, out int k);
        return k == centers.Length && held.Zip(centers).All(pair => pair.First.DenseValues().SequenceEqual(pair.Second))
            ? scorer
            : throw new NotSupportedException("This version of Microsoft.ML changed the centers that it was given.");
    }

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    private static extern KMeansModelParameters NewParameters(IHostEnvironment env, int k, VBuffer<float>[] centroids, bool copyIn);

    private static class Constructor<TModel>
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
