namespace ClusterMcd.Tables;

/// <summary>A problem with a user's file or data. The message is a sentence that names the cause and the place.</summary>
public class DataException(string message, Exception? cause = null) : Exception(message, cause);
