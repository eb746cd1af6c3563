"""What is asked, which stops can be served, and how far a running tour has got. No ROS."""
