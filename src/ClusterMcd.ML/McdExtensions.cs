using System.Runtime.CompilerServices;
using ClusterMcd.ML;
using ClusterMcd.ML.Steps;
using Microsoft.ML.Trainers;

namespace Microsoft.ML;

/// <summary>Adds codifferential descent to ML.NET's clustering trainers.</summary>
public static class McdExtensions
{
    /// <summary>A trainer that takes the place of <c>KMeans</c>, with the same parameters and output columns.</summary>
    /// <param name="catalog">The clustering trainers.</param>
    /// <param name="featureColumnName">A known-size vector of <see cref="float"/>.</param>
    /// <param name="exampleWeightColumnName">An optional column of <see cref="float"/>. Weights count in the centers.</param>
    /// <param name="numberOfClusters">k.</param>
    public static McdTrainer Mcd(
        this ClusteringCatalog.ClusteringTrainers catalog,
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        int numberOfClusters = 5
    ) =>
        catalog.Mcd(
            new McdTrainer.Options
            {
                FeatureColumnName = featureColumnName,
                ExampleWeightColumnName = exampleWeightColumnName,
                NumberOfClusters = numberOfClusters,
            }
        );

    /// <summary>The trainer with all its options.</summary>
    public static McdTrainer Mcd(this ClusteringCatalog.ClusteringTrainers catalog, McdTrainer.Options options)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        ArgumentNullException.ThrowIfNull(options);
        return new(options, new(catalog));
    }

    /// <summary>The trainer with the stock trainer's options. Those that mean nothing here are logged and ignored.</summary>
    [OverloadResolutionPriority(-1)]
    public static McdTrainer Mcd(this ClusteringCatalog.ClusteringTrainers catalog, KMeansTrainer.Options options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return catalog.Mcd(McdTrainer.Options.From(options));
    }

    /// <summary>
    /// The centers of the last clustering step in a model, also after loading. Key i belongs to center i − 1. A loaded k-means
    /// model has them in single precision.
    /// </summary>
    /// <exception cref="ArgumentException">The model has no clustering step.</exception>
    public static double[][] GetMcdCenters(this ITransformer model)
    {
        static IEnumerable<ITransformer> Steps(ITransformer step) =>
            step is IEnumerable<ITransformer> chain ? chain.SelectMany(Steps) : [step];

        ITransformer[] steps = [.. Steps(model)];
        for (int last = steps.Length - 1; last >= 0; last--)
        {
            double[][]? centers = (steps[last] as McdTransformer)?.Model.Centers
                ?? KMeansSteps.ReadCenters(steps[..(last + 1)])
                ?? MappingSteps.ReadCenters(steps[last]);
            if (centers is not null)
                return centers;
        }

        throw new ArgumentException("The model has no step that was trained by Mcd or KMeans.", nameof(model));
    }
}
