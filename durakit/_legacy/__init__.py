"""What only material from earlier releases needs: lessons that users copied, and stored results.

Nothing here is for new work.
"""
